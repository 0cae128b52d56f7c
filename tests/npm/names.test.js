// The names that programs rely on. Names may be added here; none may change or go.
import assert from "node:assert/strict";
import { it } from "node:test";
import * as berlens from "../../dist/npm/node.js";

const golden = {
  module: "BerlensError ByteRole NodeFlag load",
  lens: "charsets decode diff encode encodeText open pretty types version",
  session:
    "close conversion details edit filter findingGroups findings findingsInGroup findingsOf fittingType lines " +
    "locate message messages nodes outline overview pack rank record replace rows save search step streams " +
    "verdict write",
};

const namesOf = (object) => Object.keys(object).sort().join(" ");

it("keeps the names of its API and of its options", async () => {
  const lens = await berlens.load();
  const session = lens.open("bf30059f81530100", {
    type: "PDU",
    schema: "M DEFINITIONS ::= BEGIN T ::= NULL END",
    external: { "1.2.3": "T" },
    charset: "utf-8",
    input: "hex",
    redact: true,
    guess: false,
    der: true,
    limits: { depth: 50 },
    lazy: false,
  });
  assert.deepEqual({ module: namesOf(berlens), lens: namesOf(lens), session: namesOf(session) }, golden);
  assert.equal(session.message(0).name, "close");
  session.close();
});
