// Marks the matched words wherever the panes show them. The browser paints the marks, so no view has to know.

import type { App } from "../state/app.js";
import { part } from "../ui/dom.js";

const searched = "#messages :is(.name, bdi), #tree .node, #lines bdi, #card, #details .value";

function rangesIn(element: Element, spellings: Iterable<string>): Range[] {
  const ranges: Range[] = [];
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    const text = node.nodeValue ?? "";
    for (const spelling of spellings) {
      for (let at = text.indexOf(spelling); at >= 0; at = text.indexOf(spelling, at + spelling.length)) {
        const range = new Range();
        range.setStart(node, at);
        range.setEnd(node, at + spelling.length);
        ranges.push(range);
      }
    }
  }
  return ranges;
}

export function mountMarks({ filtering }: App): void {
  // Older browsers mark only the rows of the tree.
  if (!CSS.highlights) return;
  const workspace = part("workspace");
  const marks = new Highlight();
  CSS.highlights.set("match", marks);

  const paint = () => {
    marks.clear();
    const spellings = [...(filtering.matches.value?.spellings ?? [])].filter(Boolean);
    if (spellings.length === 0) return;
    for (const element of workspace.querySelectorAll(searched)) {
      for (const range of rangesIn(element, spellings)) marks.add(range);
    }
  };

  filtering.matches.watch(paint);
  new MutationObserver(paint).observe(workspace, { childList: true, subtree: true });
}
