// Prints the seconds from start to the tree of a pasted dump, and to open a capture; the count of its packets;
// and the seconds for one small PDU, warm.
import { readFileSync } from "node:fs";

const capture = readFileSync(process.argv[2]);
// Search books: @attr 1=4 river
const pdu =
  "b6408d01008e01018f01009001ff910131b2089f6905626f6f6b73b525a12306" +
  "072a8648ce130301a018bf6615bf2c0a30089f7801019f7901049f2d057269766572";
const dump = `00000000: b640 8d01 008e 0101 8f01 0090 01ff 9101  .@..............
00000010: 31b2 089f 6905 626f 6f6b 73b5 25a1 2306  1...i.books.%.#.
00000020: 072a 8648 ce13 0301 a018 bf66 15bf 2c0a  .*.H.......f..,.
00000030: 3008 9f78 0101 9f79 0104 9f2d 0572 6976  0..x...y...-.riv
00000040: 6572                                     er
`;

const began = performance.now();
const { load } = await import("../../dist/npm/node.js");
const lens = await load();
const first = lens.decode(dump, { protocols: "all" });
const started = performance.now();
if (first.findings.length > 0 || first.messages[0].name !== "searchRequest") throw new Error(JSON.stringify(first));

const session = lens.open(capture, { protocols: "all" });
const opened = performance.now();
const { packets } = session.overview().input;
session.close();

const calls = 2000;
for (let i = 0; i < calls; i++) lens.decode(pdu);
const warm = performance.now();
for (let i = 0; i < calls; i++) lens.decode(pdu);
console.log((started - began) / 1000, (opened - started) / 1000, packets, (performance.now() - warm) / calls / 1000);
