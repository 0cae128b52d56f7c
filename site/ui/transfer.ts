// Handing things to the user: the clipboard, a saved file, a word of confirmation.

import { blobOf } from "./bytes.js";
import { el, part } from "./dom.js";
import { debounced } from "./tasks.js";

/** While a dialog is open, everything outside it is inert. */
const front = () => document.querySelector("dialog[open]") ?? document.body;

const toast = part("toast");
const clearToast = debounced(5000, () => toast.replaceChildren());

/** Shows a passing message, which screen readers say too. */
export function announce(text: string): void {
  if (toast.parentNode !== front()) front().append(toast);
  toast.textContent = text;
  clearToast();
}

/** Browsers have no clipboard API on a page served over plain HTTP. */
function copyBySelection(text: string): boolean {
  const focused = document.activeElement as HTMLElement | null;
  const field = front().appendChild(el("textarea", "unseen", text));
  field.select();
  const copied = document.execCommand("copy");
  field.remove();
  focused?.focus();
  return copied;
}

export async function copy(text: string, what: string, remarks: string[] = []): Promise<void> {
  let copied = true;
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    copied = copyBySelection(text);
  }
  if (copied) announce([`Copied ${what}.`, ...remarks].join(" "));
  else announce("The browser refused access to the clipboard. Save it as a file instead.");
}

/** `remarks` are sentences that follow the confirmation. */
export function save(content: string | Uint8Array | Blob, name: string, remarks: string[] = []): void {
  // Whatever it holds, its type is one that no browser runs.
  const href = URL.createObjectURL(new Blob([blobOf(content)], { type: "application/octet-stream" }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  announce([`Saved ${name}.`, ...remarks].join(" "));
}

/** Passes on the files chosen in a file input, and lets the same ones be chosen again. */
export function onFiles(input: HTMLInputElement, take: (files: File[]) => void): void {
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length > 0) take(files);
  });
}

export function filePicker(label: string, take: (files: File[]) => void, multiple = false): HTMLElement {
  const input = el("input", { type: "file", class: "unseen", multiple });
  onFiles(input, take);
  return el("label", "button", label, input);
}
