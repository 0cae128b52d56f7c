import type { Overview } from "../../wasm/src/session.js";

/** What an input is, as far as the page's layout cares. */
export type Layout = "conversation" | "value" | "records" | "empty";

export function layoutOf({ messages, streams, names }: Overview): Layout {
  if (messages === 0) return "empty";
  if (streams > 0) return "conversation";
  if (names.marc === messages) return "records";
  return messages === 1 ? "value" : "conversation";
}

/** What the input's messages are called. */
export const nounOf = (overview: Overview | undefined): string =>
  overview && layoutOf(overview) === "records" ? "record" : "message";
