// The entry point in Node, whose fetch reads no files.
import { readFileSync } from "node:fs";
import { load as loadFrom } from "./index.js";

export * from "./index.js";

export async function load(source = new URL("./berlens.wasm", import.meta.url)) {
  const isPlace = typeof source === "string" || source instanceof URL;
  if (!isPlace || /^(https?|data|blob):/i.test(source)) return loadFrom(source);
  // In one piece, the file takes half as long to read as it does by way of the thread pool.
  return loadFrom(readFileSync(/^file:/i.test(source) ? new URL(source) : source));
}
