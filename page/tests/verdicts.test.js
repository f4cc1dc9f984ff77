// The page against `verify`, on good, damaged and false files. With ALL_CERTIFICATES=1 it takes all of certs/.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import * as tools from "./browser.js";

const { FLAGSHIP, SAMPLES, choose, run, verdicts, verifyJson, visit } = tools;
const browser = await tools.launch();
const folder = mkdtempSync(join(tmpdir(), "page-"));
after(() => browser.close().then(() => rmSync(folder, { recursive: true })));

function written(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

/** The page's cards for these files, each of which has the verdict of `verify`, to the letter. */
async function agreed(files) {
  let cards;
  await visit(browser, {}, async (page) => (cards = await choose(page, files)));
  const lines = verifyJson(...files);
  assert.equal(cards.length, files.length);
  cards.forEach(({ state, text, reason, json }, i) => {
    const file = basename(files[i]);
    if (lines[i].valid) return assert.deepEqual([state, json], ["verified", { ...lines[i], file }]);
    assert.deepEqual([file, state, reason], [file, "rejected", lines[i].reason]);
    assert.doesNotMatch(text, /verified|✓|theorem/i);
  });
  return cards;
}

test("good files have the theorems that verify prints", async () => {
  const isTaken = (file) => process.env.ALL_CERTIFICATES || statSync(file).size < 50_000;
  const files = [...SAMPLES, ...tools.certificatesIn("certs").filter(isTaken), FLAGSHIP];
  const cards = await agreed(files);
  // The page sets powers and signs in other type, and has the bounds in a table.
  const letters = (text) => text.replace(/[^a-z0-9]/gi, "").toLowerCase();
  const theorems = run("verify", ...files).stdout.split(/^.*: verified\n/m);
  cards.forEach(({ state, text }, i) => {
    assert.equal(state, "verified");
    for (const line of theorems[i + 1].split("\n")) {
      const [, side, value] = /^ {2}(lower|upper) = (\S+)/.exec(line) ?? [];
      const isShown = side ? text.includes(value) : letters(text).includes(letters(line));
      assert.ok(isShown, `${files[i]} lacks: ${line}`);
    }
  });
});

test("a false claim is rejected as a wrong proof", async () => {
  const [card] = await agreed([written("false.cbor", tools.falseFlagship())]);
  assert.match(card.text, /Rejected[^]*The proof is wrong/);
  assert.match(card.reason, /the claimed upper bound is stronger than the proved one/);
});

test("forged files get the verdicts of verify", async () => {
  // A small integer after a list's head is mostly a number of the proof.
  const raise = (share) => (body) => {
    const places = [...body.keys()].filter((i) => body[i - 1] >> 5 === 4 && body[i] < 23);
    body[places[Math.floor(share * places.length)]] += 1;
  };
  const forge = (sample, i) =>
    [0.4, 0.9].map((share) => written(`${i}-${share}.cbor`, tools.forged(sample, raise(share))));
  const cards = await agreed(SAMPLES.flatMap(forge));
  assert.ok(cards.filter(({ text }) => text.includes("The proof is wrong")).length >= SAMPLES.length / 2);
});

test("damaged files are rejected with their causes", async () => {
  const good = readFileSync(FLAGSHIP);
  const damaged = [
    [Buffer.alloc(0), /not a seqbound certificate/],
    [good.subarray(0, 1000), /malformed/],
    [good.map((byte, i) => (i === 5000 ? byte ^ 1 : byte)), /the hash does not match/],
    [gzipSync(good), /gzip/],
    ["<!doctype html>", /HTML page/],
  ];
  const cards = await agreed(damaged.map(([bytes], i) => written(`damaged-${i}.cbor`, bytes)));
  cards.forEach(({ reason }, i) => assert.match(reason, damaged[i][1]));
});

test("a file past a limit is refused under the limit's name", async () => {
  const huge = written("huge.cbor", "");
  // Its length does not fit 32 bits.
  truncateSync(huge, 2 ** 32 + 100);
  const deep = tools.forged(FLAGSHIP, (body) => body.fill(0x81));
  const cards = await agreed([huge, written("deep.cbor", deep)]);
  assert.match(cards[0].text, /past a limit of the page[^]*bytes limit/);
  assert.match(cards[1].text, /past a limit of the page[^]*nesting limit/);
});

test("the box for N gives what verify --at does", async () => {
  const files = [
    "certs/ghz_all.cbor",
    "verifier/tests/samples-3/average.cbor",
    "verifier/tests/samples-3/feedback.cbor",
  ];
  for (const file of files.map((file) => join(tools.ROOT, file))) {
    await visit(browser, {}, async (page) => {
      await choose(page, [file]);
      const enter = async (rounds) => {
        await page.getByLabel("For N =").fill(rounds);
        await page.waitForSelector(".at:not([aria-busy])");
      };
      for (const rounds of ["37", "1e30"]) {
        await enter(rounds);
        const [{ lower, upper }] = verifyJson(file, "--at", rounds);
        const expected = [lower, upper].filter(Boolean).map((fraction) => fraction.replace(/\/1$/, ""));
        assert.deepEqual(await page.locator(".at .fraction").allTextContents(), expected);
        await page.waitForSelector(`figure > svg[aria-label$="to ${rounds === "37" ? "50" : "1e15"}"]`);
        assert.equal(await page.locator("figure > svg polyline").count(), expected.length);
      }
      for (const [rounds, reason] of [
        ["0", /covers only N >= 1/],
        ["2.5", /whole number/],
        ["", /whole number/],
      ]) {
        await enter(rounds);
        assert.match(await page.locator(".at").innerText(), reason);
      }
    });
  }
});

test("the page of seqbound show checks the certificate inside it", async () => {
  const bytes = readFileSync(FLAGSHIP);
  const file = join(folder, "proof.html");
  const shown = run("seqbound", "show", written(`"><b>é.cbor`, bytes), "--format", "html", "-o", file);
  assert.equal(shown.status, 0, shown.stderr);
  await visit(browser, { file }, async (page) => {
    const [card] = await verdicts(page);
    assert.deepEqual([card.state, card.json.upper, card.json.file], ["verified", "27/256", `"><b>é.cbor`]);
    assert.match(await page.locator("#attached:visible").innerText(), /your own copy of the verifier/);
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByText("Save the certificate", { exact: true }).click(),
    ]);
    assert.ok(readFileSync(await download.path()).equals(bytes));
  });

  const swapped = readFileSync(file, "utf8").replace(
    bytes.toString("base64"),
    tools.falseFlagship().toString("base64"),
  );
  await visit(browser, { file: written("swapped.html", swapped) }, async (page) => {
    assert.equal((await verdicts(page))[0].state, "rejected");
  });
});
