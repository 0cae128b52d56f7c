// The Web Worker: it holds the wasm and one session, and answers calls in order.

import { BerlensError, type Format, type Lens, type Options, type Pull } from "../../wasm/src/api.js";
import { load } from "../../wasm/src/load.js";
import type { Reveal, Session } from "../../wasm/src/session.js";
import { fetchBinary } from "./binary.js";
import type { Binary, Call, Content, Reply, Services } from "./protocol.js";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read of a file, and each new Blob, is a round trip to the browser, so make them few. */
const block = 4 << 20;

let lens: Lens;
let session: Session | undefined;

function read(blob: Blob): Uint8Array {
  try {
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
  } catch {
    throw new BerlensError("The file could not be read. It is a folder, or it has changed since it was chosen.");
  }
}

function pullFrom(blob: Blob): Pull {
  let held = read(blob.slice(0, block));
  let offset = held.length;
  return (size) => {
    if (held.length === 0 && offset < blob.size) {
      // Frees the last block now. The collector would let dozens of them pile up.
      (held.buffer as { transfer?(length: number): void }).transfer?.(0);
      held = read(blob.slice(offset, offset + block));
      offset += held.length;
    }
    const piece = held.subarray(0, size);
    held = held.subarray(piece.length);
    return piece;
  };
}

const whole = (content: Content) => (typeof content === "string" ? content : read(content));

function continues(before: string, text: string, options: Options): boolean {
  const glance = (input: string) => {
    const { messages, findings } = lens.decode(input, options);
    return {
      cutOff: findings.some(({ code }) => code === "truncated"),
      sound: messages.length > 0 && findings.every(({ severity }) => severity !== "error"),
      named: messages[0] !== undefined && messages[0].name !== "ber",
    };
  };
  if (!glance(before).cutOff) return false;
  const [alone, joined] = [glance(text), glance(before + text)];
  // A piece from the middle leaves it cut off still, and is nothing by itself.
  return !alone.named && (joined.sound || (joined.cutOff && !alone.sound));
}

const services: Omit<Services, "start"> = {
  open(content, options) {
    session?.close();
    session = undefined;
    session = lens.open(typeof content === "string" ? content : pullFrom(content), { ...options, lazy: true });
  },
  check: (options) => lens.open("", { ...options, lazy: true }).close(),
  types: (options) => lens.types(options),
  schemaWarnings: (options) =>
    lens
      .decode("", options)
      .findings.filter(({ code }) => code === "schema-fault")
      .map(({ text }) => text),
  continues,
  diff: (a, b, options) => lens.diff(whole(a), whole(b), options),
};

async function start(binary: Binary): Promise<ReturnType<Services["start"]>> {
  if (typeof WebAssembly === "undefined") throw new Error("WebAssembly is turned off in this browser.");
  lens = await load(await WebAssembly.compile(await (await fetchBinary(binary)).arrayBuffer()));
  return { version: lens.version, charsets: lens.charsets() };
}

function file(from: Session, format: Format, options: Reveal): Blob {
  const blobs: Blob[] = [];
  let chunks: BlobPart[] = [];
  let held = 0;
  const keep = (chunk: Uint8Array) => {
    chunks.push(chunk as BlobPart);
    held += chunk.length;
    if (held < block) return;
    blobs.push(new Blob(chunks));
    chunks = [];
    held = 0;
  };
  from.write(format, keep, options);
  return new Blob([...blobs, ...chunks]);
}

function answer({ target, method, args }: Call): unknown {
  if (method === "start") return start(args[0] as Binary);
  if (target === "codec") return Reflect.apply(Reflect.get(services, method), services, args);
  if (!session) throw new BerlensError("No input is open.");
  if (method === "file") return file(session, args[0] as Format, args[1] as Reveal);
  return Reflect.apply(Reflect.get(session, method), session, args);
}

/** An outline's arrays are moved, not copied. */
function buffersOf(result: unknown): Transferable[] {
  return [...new Set(Object.values(result as object).map((array: Uint8Array) => array.buffer))];
}

addEventListener("message", async ({ data: call }: MessageEvent<Call>) => {
  const { id } = call;
  try {
    const result = await answer(call);
    postMessage({ id, result } satisfies Reply, { transfer: call.method === "outline" ? buffersOf(result) : [] });
  } catch (error) {
    const failure = error instanceof Error ? error.message : String(error);
    postMessage({ id, failure, place: error instanceof BerlensError ? error.place : undefined } satisfies Reply);
  }
});
