// The entry point under a development server. Vite's would copy a .js entry into its cache, away from berlens.wasm.
// It serves a .jsx entry, and all that this imports, from where it is.
export * from "./index.js";
