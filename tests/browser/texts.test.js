import assert from "node:assert/strict";
import { inflateRawSync } from "node:zlib";
import { onBothPages } from "./harness.js";

const transcript = `Z> auth alice Sw0rdfish
Authentication set to User (alice), Pass (Sw0rdfish)
Z> open localhost:9999/Nope
Connecting...OK.
Sent initrequest.
Connection accepted by v3 target.
Z> find @attr 1=4 fish
Sent searchRequest.
Received SearchResponse.
Search was a bloomin' failure.
Number of hits: 0, setno 1
Result Set Status: none
records returned: 0
Diagnostic message(s) from database:
    [109] Database unavailable -- v2 addinfo 'Nope'
Elapsed: 0.000738
`;

const refusal = `<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><version>1.2</version>
<diagnostics><diagnostic xmlns="http://www.loc.gov/zing/srw/diagnostic/"><uri>info:srw/diagnostic/1/16</uri>
</diagnostic></diagnostics></searchRetrieveResponse>`;

const hex = (text) => Buffer.from(text).toString("hex");

/** Returns what the link holds. */
async function followShareLink(user) {
  await user.click("Share");
  const { hash } = new URL(await user.copied("Copy link"));
  await user.follow(hash);
  return inflateRawSync(Buffer.from(new URLSearchParams(hash.slice(1)).get("data"), "base64url")).toString();
}

onBothPages((test) => {
  test("diagnoses a transcript, and shares it without its password", async (user) => {
    const names = ["initRequest", "initResponse", "searchRequest", "searchResponse"];
    await user.paste(transcript);
    await user.lists("#messages .name", names);
    await user.sees("#card .condition", "109");
    await user.sees("#callouts", "line 15");
    await user.sees("#messages", "reconstructed");

    const shared = await followShareLink(user);
    await user.lists("#messages .name", names);
    await user.sees("#card .condition", "109");
    await user.chooseMessage(1);
    await user.sees("#tree", "alice");
    assert.ok(shared.includes("alice") && !shared.includes(hex("Sw0rdfish")) && !shared.includes("Sw0rdfish"));
  });

  test("diagnoses a response of SRU, and shares it", async (user) => {
    await user.paste(refusal);
    await user.sees("#card .condition", "16");
    await followShareLink(user);
    await user.sees("#tree-subject", "searchRetrieveResponse");
    await user.sees("#card .condition", "16");
  });

  test("shows what a garbled title should read as a result", async (user) => {
    await user.paste("GÃ¶del, Escher, Bach");
    await user.sees("#verdict .reading.right", "Gödel, Escher, Bach");
    assert.equal(await user.page.locator("#structure").isVisible(), false);
  });
});
