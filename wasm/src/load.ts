// Starts the codec from wherever its WebAssembly is.
import type { Lens } from "./api.js";
import { Instance } from "./instance.js";
import { makeLens } from "./lens.js";

export type Source = URL | string | BufferSource | WebAssembly.Module;

/** The WebAssembly is not at that address. */
export class NotLoaded extends Error {
  constructor(address: URL | string, reason: string, options?: ErrorOptions) {
    super(`${address} could not be loaded: ${reason}`, options);
  }
}

export async function load(source: Source): Promise<Lens> {
  const module = await compile(source);
  let instance = await Instance.start(module);
  return makeLens(() => {
    if (instance.dead) instance = Instance.startNow(module);
    return instance;
  });
}

async function compile(source: Source): Promise<WebAssembly.Module> {
  if (source instanceof WebAssembly.Module) return source;
  if (typeof source !== "string" && !(source instanceof URL)) return WebAssembly.compile(source as BufferSource);
  const response = await fetch(source).catch((cause) => {
    throw new NotLoaded(source, "the request failed", { cause });
  });
  if (!response.ok) throw new NotLoaded(source, `the server answers ${response.status}`);
  // Streaming is refused unless the server names the right type.
  if (response.headers.get("Content-Type") === "application/wasm") return WebAssembly.compileStreaming(response);
  const bytes = await response.arrayBuffer();
  // Many servers answer with their front page for any file that they lack.
  const isWasm = new TextDecoder().decode(bytes.slice(0, 4)) === "\0asm";
  if (!isWasm) throw new NotLoaded(source, "the server answers with something other than WebAssembly");
  return WebAssembly.compile(bytes);
}
