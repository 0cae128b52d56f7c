// Package endpoint, running in this isolate. ../../endpoint.go is the other side.
import type { Instance } from "../instance.js";
import type { Body } from "./body.js";

export interface Answer {
  status: number;
  headers: [string, string][];
  /** The body is the OpenAPI description. */
  describes: boolean;
  chunks: Uint8Array[];
}

const window = new Uint8Array(64 << 10);

export class Codec {
  readonly maxBody: number;
  readonly limits: string;
  readonly #instance: Instance;

  constructor(instance: Instance, limits: string) {
    this.#instance = instance;
    this.limits = limits;
    // Well short of the ceiling, so that Go collects garbage before it runs out.
    this.maxBody = this.#instance.call("configure", { limits, heap: WASM_MEMORY / 2 });
  }

  get dead(): boolean {
    return this.#instance.dead;
  }

  get memory(): number {
    return this.#instance.memory;
  }

  /** Returns nothing if the answer would take more than `room` bytes. */
  answer(request: Request, body: Pick<Body, "chunks" | "tooLarge">, room: number): Answer | undefined {
    const url = new URL(request.url);
    const unsent = [...body.chunks].reverse();
    const chunks: Uint8Array[] = [];
    let size = 0;
    try {
      const head = this.#instance.call<Omit<Answer, "chunks">>("answer", {
        method: request.method,
        path: url.pathname,
        query: url.search.slice(1),
        contentType: request.headers.get("Content-Type"),
        contentEncoding: request.headers.get("Content-Encoding"),
        length: unsent.reduce((length, chunk) => length + chunk.length, 0),
        tooLarge: body.tooLarge,
        window,
        fill() {
          const chunk = unsent.pop() as Uint8Array;
          if (chunk.length > window.length) unsent.push(chunk.subarray(window.length));
          window.set(chunk.subarray(0, window.length));
          return Math.min(chunk.length, window.length);
        },
        drain(length: number) {
          size += length;
          return size <= room && chunks.push(window.slice(0, length)) > 0;
        },
        discard() {
          chunks.length = 0;
          if (size <= room) size = 0;
        },
      });
      return size <= room ? { ...head, chunks: chunks.splice(0) } : undefined;
    } finally {
      // Go keeps hold of the functions above until its next collection.
      chunks.length = unsent.length = 0;
    }
  }
}
