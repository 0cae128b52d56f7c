// The npm package's entry point. ../npm/index.d.ts declares it, and ../npm/node.js wraps it for Node.
import type { Lens } from "./api.js";
import { load as loadFrom, NotLoaded, type Source } from "./load.js";

export { BerlensError } from "./api.js";
export { ByteRole, NodeFlag } from "./session.js";

const remedy = `If a bundler left the file behind, pass its address to load().
With esbuild, add --loader:.wasm=file, and write: import wasm from "berlens/berlens.wasm"; load(wasm)
With Vite, write: import wasm from "berlens/berlens.wasm?url"; load(wasm)`;

export async function load(source?: Source): Promise<Lens> {
  if (source !== undefined) return loadFrom(source);
  try {
    return await loadFrom(besideThisModule());
  } catch (error) {
    if (!(error instanceof NotLoaded)) throw error;
    throw new Error(`${error.message}. ${remedy}`, { cause: error });
  }
}

function besideThisModule(): URL {
  try {
    // Vite's build knows this form of URL, and copies the file that it names. esbuild does not.
    return new URL("./berlens.wasm", import.meta.url);
  } catch (cause) {
    throw new NotLoaded("berlens.wasm", "this bundle has no import.meta.url to find it by", { cause });
  }
}
