import type { App } from "../state/app.js";
import { el, part, setAttributes } from "../ui/dom.js";
import type { Shortcut } from "../views/keys.js";
import { Dialog } from "./dialog.js";

type Keys = Pick<Shortcut, "keys" | "does">;

const wholeManual = "https://github.com/berlens/berlens#manual";

const inLists: Keys[] = [
  { keys: ["↑", "↓", "Home", "End"], does: "Move in any list" },
  { keys: ["←", "→"], does: "Collapse or expand a field; in the bytes, move by one" },
  { keys: ["*"], does: "Expand everything beneath a field" },
  { keys: ["Enter"], does: "Fold a field, edit a value or show a secret" },
];

const keyRow = ({ keys, does }: Keys) =>
  el("tr", {}, el("th", { scope: "row" }, ...keys.map((key) => el("kbd", {}, key))), el("td", {}, does));

/** The pages of the manual that the build has put into the page. The others are links to the repository. */
function manual(): HTMLElement {
  const view = el("div", "manual", part<HTMLTemplateElement>("manual").content.cloneNode(true));
  for (const link of view.querySelectorAll("a[href^=http]")) setAttributes(link, { target: "_blank", rel: "noopener" });
  return view;
}

function contents(view: HTMLElement): HTMLElement {
  const links = [...view.querySelectorAll("h3")].map(({ id, textContent }) => el("a", { href: `#${id}` }, textContent));
  const whole = el("a", { href: wholeManual, target: "_blank", rel: "noopener" }, "The whole manual (online)");
  return el("p", "manual-contents", el("a", { href: "#manual-keys" }, "Keys"), ...links, whole);
}

export function mountHelp({ codec }: App, shortcuts: Shortcut[]): void {
  const version = el("p", "muted");
  const dialog = new Dialog("help", "Help", () =>
    dialog.attempt(async () => {
      version.textContent = `berlens ${(await codec.ready).version}`;
    }),
  );
  const pages = manual();
  const keys = el("table", "keys", el("tbody", {}, ...[...shortcuts, ...inLists].map(keyRow)));
  dialog.fill(contents(pages), el("h3", { id: "manual-keys" }, "Keys"), keys, pages, version);
  // The fragment of the address is for share links, so a link within the manual only scrolls.
  dialog.element.addEventListener("click", (event) => {
    const href = (event.target as Element).closest("a")?.getAttribute("href");
    if (!href?.startsWith("#")) return;
    event.preventDefault();
    document.getElementById(href.slice(1))?.scrollIntoView();
  });
}
