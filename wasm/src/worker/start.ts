// Gets the isolate ready in the global scope, which may take 1 s, where a request on the free plan may take 10 ms.
//
// workerd gives the global scope no random values. Go draws the key of its hash tables once, at its start, and a
// known key would let input flood them. So Go runs here only to have its code compiled and its memory mapped, on
// samples of our own. Then its memory is put back as it was, and the first request starts it with real random values.
import { Go, Instance } from "../instance.js";
import module from "./berlens.wasm";
import { Codec } from "./codec.js";

/** Each round starts Go anew. The engine optimises only code that has run often, and that includes Go's start. */
const rounds = 12;
/** The first rounds decode every sample, in one of these formats each. The others decode only the short ones. */
const formats = ["json", "summary", "text"];
const shortSample = 4096;

type Import = (stackPointer: number) => void;

/** Returns a function that starts Go in an instance that is warm, but holds nothing of the warm-up. */
function warmUp(): () => Instance {
  const go = new Go();
  const imports = go.importObject.gojs as Record<string, Import>;
  let isWarmingUp = true;
  let nanoseconds = 0n;
  // What the global scope lacks. Its clock stands at 0, which Go refuses.
  const standIns: Record<string, Import> = {
    "runtime.getRandomData": () => {},
    "runtime.scheduleTimeoutEvent": () => {},
    "runtime.clearTimeoutEvent": () => {},
    "runtime.nanotime1": (stackPointer) => {
      nanoseconds += 1000n;
      new DataView(memory.buffer).setBigInt64(stackPointer + 8, nanoseconds, true);
    },
  };
  for (const [name, standIn] of Object.entries(standIns)) {
    const real = imports[name] as Import;
    imports[name] = (stackPointer) => (isWarmingUp ? standIn : real)(stackPointer);
  }

  // One instance serves every round. Others would count against the isolate's memory until they were collected.
  const instance = new WebAssembly.Instance(module, go.importObject);
  const memory = instance.exports.mem as WebAssembly.Memory;
  const initial = new Uint8Array(memory.buffer).slice();
  const samples = SAMPLES.map((sample) => Uint8Array.from(atob(sample), (character) => character.charCodeAt(0)));
  for (let round = 0; round < rounds; round++) {
    const codec = new Codec(new Instance(go, instance), "");
    for (const sample of samples) {
      if (round < formats.length || sample.length <= shortSample) decode(codec, sample, formats[round] ?? "json");
    }
    new Uint8Array(memory.buffer).fill(0, initial.length).set(initial);
  }
  isWarmingUp = false;
  return () => new Instance(go, instance);
}

function decode(codec: Codec, sample: Uint8Array, format: string): void {
  const request = new Request(`http://localhost/decode?format=${format}`, { method: "POST" });
  const answer = codec.answer(request, { chunks: [sample], tooLarge: false }, Number.POSITIVE_INFINITY);
  if (answer?.status !== 200) throw new Error(`a sample of the warm-up is answered with ${answer?.status}`);
}

let startWarm: (() => Instance) | undefined = warmUp();
let running: Codec | undefined;

/** Starts Go if need be. Only a request may call this. */
export function codecFor(limits: string): Codec {
  if (running && !running.dead && running.limits === limits) return running;
  const instance = startWarm?.() ?? Instance.startNow(module);
  startWarm = undefined;
  running = new Codec(instance, limits);
  return running;
}
