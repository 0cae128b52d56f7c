// A session's methods, each a call into ../session.go.
import type { Pull } from "./api.js";
import { collect, Guard, join, toBytes } from "./bytes.js";
import type { Instance } from "./instance.js";
import type { Conversion, Matches, Outline, Session } from "./session.js";

type PlainMatches = Omit<Matches, "matches" | "counts"> & { matches: number[]; counts: number[] };

export function openSession(instance: Instance, pull: Pull, options: object): Session {
  const guard = new Guard();
  const session = instance.call<number>("open", { options, pull: guard.wrap(pull, new Uint8Array()) });
  const call = <T>(operation: string, args: object = {}): T =>
    guard.run(() => instance.call<T>(operation, { ...args, session }));
  const chunks = (operation: string, args: object) => collect((push) => call(operation, { ...args, push }));

  return {
    step: (milliseconds) => call("step", { milliseconds }),
    overview: () => call("overview"),
    messages: (start, count) => call("messages", { start, count }),
    rows: (indexes) => call("rows", { indexes }),
    message: (index, reveal) => call("message", { ...reveal, index }),
    findings: (start, count) => call("findings", { start, count }),
    findingsOf: (index) => call("findingsOf", { index }),
    verdict: () => call("verdict"),
    findingGroups: () => call("findingGroups"),
    findingsInGroup: (group, start, count) => call("findingsInGroup", { group, start, count }),
    streams: (start, count) => call("streams", { start, count }),
    filter(filter, start, milliseconds) {
      const found = call<PlainMatches>("filter", { ...filter, start, milliseconds });
      return { ...found, matches: Int32Array.from(found.matches), counts: Int32Array.from(found.counts) };
    },
    outline: (index, reveal) => outlineOf(chunks("outline", { ...reveal, index })),
    nodes: (index, ids, reveal) => call("nodes", { ...reveal, index, ids }),
    details: (index, id, reveal) => call("details", { ...reveal, index, id }),
    locate: (place) => call("locate", { ...place, index: place.message }),
    search: (index, text) => Int32Array.from(call<number[]>("search", { index, text })),
    rank: (index) => call("rank", { index }),
    fittingType: () => call<[string]>("fittingType")[0] || undefined,
    conversion: (format) => call("conversion", { format }),
    record(index, id, format, reveal) {
      let conversion: Conversion = { changes: [], suffix: "" };
      const parts = collect((push) => {
        conversion = call("record", { ...reveal, index, id, format, push });
      });
      return { bytes: join(parts), ...conversion };
    },
    edit: (index, id, text) => join(chunks("edit", { index, id, text })),
    replace: (index, bytes) => call("replace", { index, bytes: toBytes(bytes) }),
    write(format, onChunk, reveal) {
      const push = guard.wrap((chunk: Uint8Array) => {
        onChunk(chunk);
        return true;
      }, false);
      call("write", { ...reveal, format, push });
    },
    save(reveal) {
      let extension = "";
      const parts = collect((push) => {
        [extension] = call<[string]>("save", { ...reveal, push });
      });
      return { bytes: join(parts), extension };
    },
    pack: (options) => join(chunks("pack", { ...options })),
    lines: (index, reveal) => call("lines", { ...reveal, index }),
    close() {
      if (!instance.dead) call("close");
    },
  };
}

function outlineOf(arrays: Uint8Array[]): Outline {
  const bytes = () => arrays.shift() ?? new Uint8Array();
  const numbers = () => new Int32Array(bytes().buffer);
  return {
    bytes: bytes(),
    roles: bytes(),
    parent: numbers(),
    after: numbers(),
    start: numbers(),
    end: numbers(),
    flags: bytes(),
    severity: bytes(),
  };
}
