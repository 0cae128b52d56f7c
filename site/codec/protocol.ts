// What the page and its Web Worker say to each other.

import type { BerlensError, Format, Options, SchemaOptions } from "../../wasm/src/api.js";
import type { Comparison } from "../../wasm/src/document.js";
import type { Reveal, Session } from "../../wasm/src/session.js";

/** Pasted text, or a file, which is read piece by piece. */
export type Content = string | Blob;

/** Where the wasm is: beside the page, or inside it as Base64 of gzip. */
export type Binary = { url: string; integrity: string } | { packed: string };

export interface Services {
  start(binary: Binary): { version: string; charsets: string[] };
  /** Closes the session before it. */
  open(content: Content, options: Options): void;
  /** Throws if the options are wrong. */
  check(options: Options): void;
  types(options: SchemaOptions): string[];
  /** The faults in the modules that were passed over, in words. */
  schemaWarnings(options: Options): string[];
  /** Tells whether `text` is the rest of `before`, which was cut off. */
  continues(before: string, text: string, options: Options): boolean;
  diff(a: Content, b: Content, options: Options): Comparison;
}

export interface SessionServices extends Omit<Session, "write" | "replace" | "close"> {
  file(format: Format, options: Reveal): Blob;
}

/** The same methods, called from the other thread. */
export type Remote<T> = {
  [K in keyof T]: T[K] extends (...args: infer A) => infer R ? (...args: A) => Promise<R> : never;
};

export interface Call {
  id: number;
  target: "codec" | "session";
  method: string;
  args: unknown[];
}

/** A failure with a place is a wrong call. After any other, the wasm is not to be trusted. */
export type Reply = { id: number; result: unknown } | { id: number; failure: string; place?: BerlensError["place"] };
