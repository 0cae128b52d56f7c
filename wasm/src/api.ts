// What `load` resolves to.

import type { Comparison, Document, Finding, Format } from "./document.js";
import type { Session } from "./session.js";

/** Pasted text in any form, or the bytes of any file. */
export type Input = string | Uint8Array | ArrayBuffer;

/** Gives the next bytes of an input, at most `size` of them, and none at its end. */
export type Pull = (size: number) => Uint8Array;

export type { Format };

export interface SchemaOptions {
  /** Your own ASN.1: the text of modules, or named files. */
  schema?: string | { name: string; text: string }[];
  /** The type that an EXTERNAL carries, by its dotted OID. */
  external?: Record<string, string>;
  /** "Module.Type", or "Type" if that is unique. */
  type?: string;
}

export interface EncodeOptions extends SchemaOptions {
  /** Is given each broken rule and impossible date. The bytes are returned all the same. */
  onWarning?: (warning: Finding) => void;
}

export interface Options extends SchemaOptions {
  charset?: string;
  input?: "auto" | "binary" | "hex" | "base64";
  /**
   * The protocols whose messages are named: "all", or names such as "z3950".
   * The default is "all" for the formats of `pretty` that people read, and "z3950" for all else.
   */
  protocols?: string | string[];
  /** Overwrite passwords, tickets and card numbers. */
  redact?: boolean;
  /** Show BER that a string seems to hold. The default is true. */
  guess?: boolean;
  /** Note departures from DER. */
  der?: boolean;
  /** By the names of the command's --limit. */
  limits?: Record<string, number>;
  /** With "page", advice names no flag of the command. */
  surface?: "command" | "page";
}

/** Every method throws a `BerlensError` for a wrong call. Bad input is no wrong call: it yields findings. */
export interface Lens {
  readonly version: string;
  decode(input: Input, options?: Options): Document;
  /** The format is "text" unless given. */
  pretty(input: Input, options?: Options & { format?: Format }): string;
  /** Encodes one value of the value form. The type is the Z39.50 PDU unless given. */
  encode(value: unknown, options?: EncodeOptions): Uint8Array;
  /** Encodes text as the command reads it: JSON lines, or bare PQF or a date where that is the type. */
  encodeText(text: string, options?: EncodeOptions): Uint8Array;
  diff(a: Input, b: Input, options?: Options): Comparison;
  /** Reads an input for browsing. With `lazy`, it reads nothing until `step` is called. */
  open(input: Input | Pull, options?: Options & { lazy?: boolean }): Session;
  /** The names of all types, as "Module.Type". */
  types(options?: SchemaOptions): string[];
  charsets(): string[];
}

/** A wrong call: an unknown option or type, a fault in ASN.1 text, a value that its type does not allow. */
export class BerlensError extends Error {
  override readonly name = "BerlensError";
  /** Where the fault lies: in ASN.1 text, with `source` as the line itself, or in a value. */
  readonly place: { file?: string; line?: number; column?: number; source?: string; path?: string };

  constructor(message: string, place: BerlensError["place"] = {}) {
    super(message);
    this.place = place;
  }
}
