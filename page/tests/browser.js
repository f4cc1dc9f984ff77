// Chromium with no network, the two commands, and certificates that have been tampered with.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, readdirSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = resolve(import.meta.dirname, "../..");
export const PAGE = resolve(ROOT, "verify.html");
export const FLAGSHIP = resolve(ROOT, "certs/tick_d3_L10.cbor");

export function launch() {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
  });
}

/** Opens a page from disk and uses it. It must make no request and report no error. */
export async function visit(browser, options, use) {
  const { file = PAGE, ...settings } = options;
  const context = await browser.newContext({ offline: true, ...settings });
  const [page, address, faults] = [await context.newPage(), pathToFileURL(file).href, []];
  page.setDefaultTimeout(300_000);
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on(
    "request",
    (request) => request.url() === address || /^blob:/.test(request.url()) || faults.push(request.url()),
  );
  try {
    await page.goto(address);
    await use(page);
    assert.deepEqual(faults, []);
  } finally {
    await context.close();
  }
}

/** Waits until no file is left to check, and reads each card. */
export async function verdicts(page) {
  await page.waitForFunction(
    () => document.querySelector("article") && !document.querySelector("[data-state=waiting], [data-state=checking]"),
  );
  return page.$$eval("article", (cards) =>
    cards.map((card) => ({
      state: card.dataset.state,
      text: card.innerText,
      reason: card.querySelector(".reason")?.textContent,
      json: JSON.parse(card.querySelector(".json")?.textContent ?? "null"),
    })),
  );
}

export async function choose(page, files) {
  await page.setInputFiles("#picker", files);
  return verdicts(page);
}

/** Runs `verify` or `seqbound`, from the release build. */
export function run(command, ...words) {
  const program = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "release", command);
  const { stdout, stderr, status, error } = spawnSync(program, words, { encoding: "utf8", maxBuffer: 1 << 30 });
  assert.ifError(error);
  return { stdout, stderr, status };
}

export function verifyJson(...words) {
  const lines = run("verify", "--json", ...words).stdout.trim();
  return lines.split("\n").map((line) => JSON.parse(line));
}

export function certificatesIn(folder) {
  const names = readdirSync(resolve(ROOT, folder)).filter((name) => name.endsWith(".cbor"));
  return names.map((name) => resolve(ROOT, folder, name));
}

export const SAMPLES = readdirSync(resolve(ROOT, "verifier/tests"))
  .filter((name) => name.startsWith("samples"))
  .flatMap((name) => certificatesIn(`verifier/tests/${name}`));

/** A certificate whose body has been changed in place, with the hash that fits it. */
export function forged(path, change) {
  const file = readFileSync(path);
  const hash = file.indexOf("sha256") + "sha256".length + 2;
  const head = hash + 32 + "dbody".length;
  const body = file.subarray(head + 1 + { 0x58: 1, 0x59: 2, 0x5a: 4 }[file[head]]);
  change(body);
  createHash("sha256").update(body).digest().copy(file, hash);
  return file;
}

/** The flagship, claiming an upper bound below the true maximum. */
export function falseFlagship() {
  return forged(FLAGSHIP, (body) => body.write("25/256", body.indexOf("27/256", body.indexOf("upper"))));
}
