// Prints the processor time of requests in workerd, cold and warm, and the memory of the heaviest. It needs Linux.
//
//   make bin/berlens dist && node tests/worker/measure.js
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { send } from "../endpoint/client.js";
import { fixture } from "../endpoint/servers.js";
import { heavy, records, repeated } from "./heavy.js";
import { startWorkerd } from "./workerd.js";

// The main thread runs the isolate. Its time on a processor hardly depends on what else the machine does.
const spent = ({ pid }) => Number(readFileSync(`/proc/${pid}/schedstat`, "utf8").split(" ")[0]) / 1e6;

async function cost(server, format, body) {
  const before = spent(server);
  const { status } = await send(server, `/decode?format=${format}`, body);
  return status === 200 ? spent(server) - before : Number.NaN;
}

async function sample(count, measure) {
  const times = [];
  while (times.length < count) times.push(await measure());
  times.sort((a, b) => a - b);
  const at = (share) => times[Math.ceil(share * (count - 1))].toFixed(times[0] < 10 ? 1 : 0);
  return Number.isNaN(times[0]) ? "refused" : `${at(0.5)} (${at(0.95)})`;
}

const inputs = [
  ["a Close, as hex", "bf 30 05 9f 81 53 01 00"],
  ["a capture of 8 messages", fixture("faults/healthy.pcap")],
  ["a capture with records", fixture("conversations/search-marc.pcap")], // The warm-up decodes this one too.
  ...[16, 64, 256, 4096].map((size) => ["MARC records", repeated(records(), size << 10)]),
];

/** Waits until workerd has no more work, so that none of its start counts as a request's. */
async function startIdle() {
  const server = await startWorkerd();
  for (let before = 0; before !== spent(server); await setTimeout(100)) before = spent(server);
  return server;
}

const warm = await startIdle();
console.log(`Start-up: ${spent(warm).toFixed()} ms, with the runtime's own. Below: median (95th percentile) in ms.\n`);
for (let i = 0; i < 300; i++) await cost(warm, i % 2 ? "json" : "summary", inputs[i % 5][1]);
console.log("| Input | Bytes | Cold, json | Warm, json | Warm, summary |\n|---|--:|--:|--:|--:|");
for (const [name, body] of inputs) {
  const count = body.length > 1e6 ? 3 : 41;
  const cold = await sample(Math.min(count, 7), async () => {
    const server = await startIdle();
    return cost(server, "json", body).finally(server.stop);
  });
  const json = await sample(count, () => cost(warm, "json", body));
  const summary = await sample(count, () => cost(warm, "summary", body));
  console.log(`| ${name} | ${body.length} | ${cold} | ${json} | ${summary} |`);
}
await warm.stop();

const status = ({ pid }, key) =>
  RegExp(`${key}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1] / 1000;

console.log("\n| Body | Answer | Peak growth of the process, MB |\n|---|---|--:|");
for (const [name, make] of Object.entries(heavy)) {
  const server = await startWorkerd();
  await send(server, "/decode", inputs[2][1]);
  const before = status(server, "VmRSS");
  const response = await send(server, "/decode", make());
  console.log(`| ${name} | ${response.json().code ?? "decoded"} | ${(status(server, "VmHWM") - before).toFixed()} |`);
  await server.stop();
}
