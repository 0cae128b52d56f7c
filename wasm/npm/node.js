// The entry point in Node, whose fetch reads no files.
import { readFileSync } from "node:fs";
import { load as loadFrom } from "./index.js";

export * from "./index.js";

export async function load(source = new URL("./berlens.wasm", import.meta.url)) {
  const isPlace = typeof source === "string" || source instanceof URL;
  if (!isPlace || /^(https?|data|blob):/i.test(source)) return loadFrom(source);
  // The thread pool would read it in small pieces, which takes longer.
  const loading = loadFrom(readFileSync(/^file:/i.test(source) ? new URL(source) : source));
  // Go's start needs random values. Node sets their source up on first use, which it can do while it compiles.
  crypto.getRandomValues(new Uint8Array(1));
  return loading;
}
