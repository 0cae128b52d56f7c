// What survives a reload. It lies in sessionStorage, which belongs to one tab and ends with it.

import { deflate, fromBase64, inflate, toBase64 } from "../ui/bytes.js";
import { type Source, sizeOf, type Work } from "./reader.js";
import type { Settings } from "./settings.js";

/** One stop of Back and Forward. */
export interface Step {
  work: number;
  /** The step that it was reached from. */
  previous?: number;
  place?: { message: number; node: number };
}

/** What is known of an input without its content. */
export interface Label {
  name?: string;
  title?: string;
  size: number;
}

interface StoredWork {
  label?: Label;
  settings: Settings;
  edits: { message: number; before: string; after: string }[];
}

/** A work as it comes back. With `missing`, it has no source, since that was too large to keep. */
export interface LoadedWork extends Work {
  missing?: Label;
}

const prefix = "berlens:";

/** Browsers give a tab about 5 MB, which no larger input is likely to be compressed to. */
const largestTried = 24 << 20;

export const labelOf = (source: Source): Label => ({ name: source.name, title: source.title, size: sizeOf(source) });

/** A browser may refuse storage altogether. The page then works, and keeps nothing. */
function storage(): Storage | undefined {
  try {
    return sessionStorage ?? undefined;
  } catch {
    return undefined;
  }
}

const keys = () => Object.keys(storage() ?? {}).filter((key) => key.startsWith(prefix));

function read<T>(key: string): T | undefined {
  try {
    return JSON.parse(storage()?.getItem(prefix + key) ?? "");
  } catch {
    return undefined;
  }
}

function tryWrite(key: string, text: string): boolean {
  try {
    storage()?.setItem(key, text);
    return storage() !== undefined;
  } catch {
    return false;
  }
}

/** Makes room by dropping what belongs to other works, oldest first, and only if the value then fits. */
function write(name: string, value: unknown, work: number): boolean {
  const key = prefix + name;
  const text = JSON.stringify(value);
  storage()?.removeItem(key);
  if (tryWrite(key, text)) return true;
  const others = (kind: string) => keys().filter((other) => other.includes(kind) && !other.endsWith(`:${work}`));
  const dropped: [string, string][] = [];
  for (const other of [...others("content:").sort(), ...others("work:").sort()]) {
    dropped.push([other, storage()?.getItem(other) ?? ""]);
    storage()?.removeItem(other);
    if (tryWrite(key, text)) return true;
  }
  for (const [other, held] of dropped) tryWrite(other, held);
  return false;
}

export class TabStore {
  /** By work, the last content that was asked to be kept. An earlier one may still be being compressed. */
  readonly #newest = new Map<number, Source["content"]>();

  saveStep(id: number, step: Step): void {
    write(`step:${id}`, step, step.work);
  }

  loadStep(id: number): Step | undefined {
    return read(`step:${id}`);
  }

  saveDraft(text: string, work: number): void {
    write("draft", text, work);
  }

  loadDraft(): string {
    return read("draft") ?? "";
  }

  /** Keeps all but the content, and tells whether there was room. */
  saveWork(id: number, { source, settings, edits, missing }: LoadedWork): boolean {
    const stored: StoredWork = {
      label: source ? labelOf(source) : missing,
      settings,
      edits: edits.map(({ message, before, after }) => ({ message, before: toBase64(before), after: toBase64(after) })),
    };
    return write(`work:${id}`, stored, id);
  }

  async saveContent(id: number, source: Source): Promise<boolean> {
    const { content } = source;
    const key = `content:${id}`;
    this.#newest.set(id, content);
    storage()?.removeItem(prefix + key);
    if (sizeOf(source) > largestTried) return false;
    // Text in the paste box is short, and is kept before the next key can reload the page.
    if (typeof content === "string" && !source.name) return write(key, { text: content }, id);
    const packed = await deflate(content).catch(() => undefined);
    if (packed === undefined || this.#newest.get(id) !== content) return false;
    return write(key, { packed, isText: typeof content === "string" }, id);
  }

  async loadWork(id: number): Promise<LoadedWork | undefined> {
    const stored = read<StoredWork>(`work:${id}`);
    if (!stored) return undefined;
    const { label, settings } = stored;
    const edits = stored.edits.map(({ message, before, after }) => ({
      message,
      before: fromBase64(before),
      after: fromBase64(after),
    }));
    const content = await loadContent(id);
    if (!label || content === undefined) return { settings, edits, missing: label };
    return { settings, edits, source: { name: label.name, title: label.title, content } };
  }

  erase(): void {
    this.#newest.clear();
    for (const key of keys()) storage()?.removeItem(key);
  }
}

async function loadContent(id: number): Promise<Source["content"] | undefined> {
  const { text, packed, isText } = read<{ text?: string; packed?: string; isText?: boolean }>(`content:${id}`) ?? {};
  if (packed === undefined) return text;
  const blob = await inflate(packed);
  return isText ? blob.text() : blob;
}
