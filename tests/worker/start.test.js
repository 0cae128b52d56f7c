// The warm-up in the global scope, and the random values that Go starts with.
import assert from "node:assert/strict";
import { it } from "node:test";
import { send } from "../endpoint/client.js";
import { startWorkerd } from "./workerd.js";

// Loaded before the Worker, it notes the instances that are made and the random values that are drawn.
const spy = `
  export const seen = { instances: [], draws: [] };
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Instance, args) {
      const instance = new Instance(...args);
      const memory = instance.exports.mem;
      seen.instances.push({ memory, initial: new Uint8Array(memory.buffer).slice() });
      return instance;
    },
  });
  const draw = crypto.getRandomValues.bind(crypto);
  crypto.getRandomValues = (array) => {
    draw(array);
    seen.draws.push({ bytes: [...array], intoGo: array.buffer === seen.instances[0].memory.buffer });
    return array;
  };`;

const main = `
  import { seen } from "./spy.js";
  import worker from "./index.js";
  const { memory, initial } = seen.instances[0];
  const atLoad = {
    grownBy: memory.buffer.byteLength - initial.length,
    firstChangedByte: new Uint8Array(memory.buffer).findIndex((byte, i) => byte !== (initial[i] ?? 0)),
  };
  try {
    crypto.getRandomValues(new Uint8Array(1));
  } catch (error) {
    atLoad.refusal = error.message;
  }
  export default {
    fetch(request, env) {
      if (!request.url.endsWith("/seen")) return worker.fetch(request, env);
      return Response.json({ atLoad, instances: seen.instances.length, draws: seen.draws });
    },
  };`;

async function observeIsolate(t) {
  const server = await startWorkerd("", { "main.js": main, "spy.js": spy });
  t.after(server.stop);
  for (let i = 0; i < 2; i++) {
    const response = await send(server, "/decode?format=value", "bf30059f81530100");
    assert.deepEqual(response.json(), { close: { closeReason: 0 } });
  }
  return (await send(server, "/seen", "")).json();
}

it("the Worker warms up when it is loaded, keeps nothing of that, and seeds Go anew in each isolate", async (t) => {
  const isolates = [await observeIsolate(t), await observeIsolate(t)];
  for (const { atLoad, instances, draws } of isolates) {
    // If workerd ever allows this, Go can start for good in the global scope.
    assert.match(atLoad.refusal, /Disallowed operation called within global scope/);
    assert.ok(atLoad.grownBy > 0, "Go has run in the global scope");
    assert.equal(atLoad.firstChangedByte, -1, "its memory is that of a new instance");
    assert.equal(instances, 1, "requests use the warm instance");
    assert.deepEqual(
      draws.map(({ bytes, intoGo }) => [bytes.length, intoGo]),
      [[32, true]],
    );
  }
  assert.notDeepEqual(isolates[0].draws, isolates[1].draws);
});
