import assert from "node:assert/strict";
import axe from "axe-core";

/** Fails if axe finds anything serious in the page as it is, or if the page is wider than its window. */
export async function audit({ page }, state) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"], preload: false }));
  const serious = violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].target} ${nodes[0].failureSummary}`);
  assert.deepEqual(serious, [], state);
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - window.innerWidth);
  assert.ok(overflow <= 0, `${state} is ${overflow}px too wide`);
}
