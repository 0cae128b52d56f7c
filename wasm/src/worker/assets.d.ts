// The runtime compiles an imported .wasm file when the Worker is uploaded.
declare module "*.wasm" {
  const module: WebAssembly.Module;
  export default module;
}

// tools/dist fills these in.
declare const OPENAPI: string;
/** The bytes beyond which the Worker's copy of the wasm cannot grow. */
declare const WASM_MEMORY: number;
/** Inputs for the warm-up, in Base64. */
declare const SAMPLES: string[];
