// The page as people use it: by mouse and keyboard, on a phone, in the dark, and with a change of mind.

import axe from "axe-core";
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { ROOT, choose, falseFlagship, forged, launch, run, verdicts, visit } from "./browser.js";

const browser = await launch();
after(() => browser.close());

const sample = (name) => join(ROOT, `verifier/tests/${name}.cbor`);
const upload = (name, buffer) => ({ name, buffer, mimeType: "application/cbor" });

test("the keyboard reaches the example and the chooser", () =>
  visit(browser, {}, async (page) => {
    for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
    const [example] = await verdicts(page);
    assert.match(example.text, /Verified[^]*exactly 27\/256[^]*0\.10546875[^]*3\/4/);
    await page.keyboard.press("Shift+Tab");
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.keyboard.press("Enter")]);
    await chooser.setFiles(upload("false.cbor", falseFlagship()));
    await page.waitForSelector("[data-state=rejected]");
    assert.equal(await page.locator("#tally").innerText(), "1 rejected, 1 verified");
  }));

test("the page names the version of its verifier", () =>
  visit(browser, {}, async (page) => {
    const version = run("verify", "--version").stdout.trim().split(" ")[1];
    assert.ok((await page.locator("#version").innerText()).includes(`seqbound-verifier ${version},`));
  }));

test("a dropped file is checked", () =>
  visit(browser, {}, async (page) => {
    const dataTransfer = await page.evaluateHandle(
      (bytes) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], "dropped.cbor"));
        return transfer;
      },
      [...readFileSync(sample("samples-2/cost"))],
    );
    await page.dispatchEvent("h1", "drop", { dataTransfer });
    assert.match((await verdicts(page))[0].text, /Verified[^]*The minimum is exactly 27\/8[^]*round\s+u\s+1\s+1\/2/);
  }));

test("a check shows its progress and can be cancelled, and the next file is still checked", () =>
  visit(browser, {}, async (page) => {
    await page.setInputFiles("#picker", [
      join(ROOT, "certs/tick_d4_L8.cbor"),
      sample("samples/split"),
      sample("samples/chain"),
    ]);
    const cancel = (card) => page.locator("article").nth(card).getByText("Cancel", { exact: true }).press("Enter");
    await cancel(1);
    await page.getByText(/^At inequality \d/).waitFor();
    assert.equal(page.workers().length, 1);
    await cancel(0);
    const cards = await verdicts(page);
    assert.deepEqual(
      cards.map(({ state }) => state),
      ["cancelled", "cancelled", "verified"],
    );
    assert.match(cards[0].text, /Not checked[^]*nothing is proved/);
    await page.getByText("Clear").click();
    assert.equal(await page.locator("article").count(), 0);
  }));

test("text from a file stays text", () =>
  visit(browser, {}, async (page) => {
    const marked = forged(sample("samples-2/process"), (body) => body.write("<b>&lt", body.indexOf("bright")));
    const wrongKey = forged(sample("samples/chain"), (body) => body.write("<i>ok</i>", body.indexOf("statement")));
    const cards = await choose(page, [upload("<img src=x>\u202e\n.cbor", marked), upload("key.cbor", wrongKey)]);
    assert.match(cards[0].text, /Verified <img src=x>\\u\{202e\}\\u\{a\}\.cbor[^]*"<b>&lt"/);
    assert.match(cards[1].reason, /<i>ok<\/i>/);
    assert.equal(await page.locator("article :is(img, b, i)").count(), 0);
  }));

test("long fractions are shown in full on request", () =>
  visit(browser, {}, async (page) => {
    const [{ json, text }] = await choose(page, [join(ROOT, "certs/tick_d2_L50.cbor")]);
    assert.ok(!text.includes(json.upper));
    await page.getByLabel("Show long fractions in full").check();
    assert.ok((await page.locator(".conclusions").innerText()).includes(`exactly ${json.upper}`));
  }));

test("it fits a phone, and is accessible in light and dark", async () => {
  const files = ["samples-3/pomdp", "samples-3/average", "samples/magic"].map((name) =>
    upload(`${"long".repeat(20)}.cbor`, readFileSync(sample(name))),
  );
  const grounds = new Set();
  for (const colorScheme of ["light", "dark"]) {
    await visit(browser, { colorScheme, viewport: { width: 320, height: 640 } }, async (page) => {
      await choose(page, [
        upload("empty.cbor", Buffer.alloc(0)),
        ...files,
        upload("long.cbor", readFileSync(join(ROOT, "certs/tick_d2_L20.cbor"))),
      ]);
      await page.waitForSelector("figure > svg");
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
      grounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
      await page.evaluate(axe.source);
      // With `preload` it would fetch the style sheets, which the page forbids.
      const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        [],
      );
    });
  }
  assert.equal(grounds.size, 2);
});
