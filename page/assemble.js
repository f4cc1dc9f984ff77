// Puts the page together, and writes it to standard output. `./build` calls it.
// Arguments: the WebAssembly module, the verifier's version and that of Rust.

import { buildSync } from "esbuild";
import { gzipSync } from "fflate";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

const EXAMPLE = "tick_d3_L10.cbor";
const [modulePath = "", version = "", rust = ""] = process.argv.slice(2);

/**
 * A script or a style sheet with all that it imports, in ASCII. It is not minified, so that it can be read.
 * @param {string} file
 */
function bundle(file) {
  const { outputFiles } = buildSync({ entryPoints: [`web/${file}`], bundle: true, write: false, target: "es2022" });
  const text = outputFiles.map((output) => output.text).join("");
  if (/<\/script|<\/style|<!--/i.test(text)) throw new Error(`${file} would end its element`);
  return text;
}

/**
 * A file for `web/embedded.ts`. Node's own gzip gives other bytes on other processors.
 * @param {string} attributes
 * @param {Uint8Array} bytes
 */
function embedded(attributes, bytes) {
  const packed = Buffer.from(gzipSync(bytes, { level: 9, mem: 12, mtime: 0 })).toString("base64");
  return `<script ${attributes} type="text/plain" data-gzip>${packed}</script>`;
}

/** @param {string} text */
const allowed = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

const [module, style, script] = [readFileSync(modulePath), bundle("style.css"), bundle("main.ts")];

/** @type {Record<string, string>} */
const parts = {
  // The browser then runs no other script, and makes no request.
  policy: [
    "default-src 'none'",
    `script-src ${allowed(script)} 'wasm-unsafe-eval'`,
    `style-src ${allowed(style)}`,
    "worker-src blob:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; "),
  style: `<style>${style}</style>`,
  script: `<script>${script}</script>`,
  // `seqbound show --format html` replaces the element that begins `<script id="certificate"`.
  files: [
    embedded(`id="certificate" data-name="${btoa(EXAMPLE)}"`, readFileSync(`../certs/${EXAMPLE}`)),
    embedded('id="verifier"', module),
    `<script id="worker" type="text/plain">${bundle("worker.ts")}</script>`,
  ].join("\n"),
  digest: createHash("sha256").update(module).digest("hex"),
  version,
  rust,
};

process.stdout.write(
  readFileSync("web/index.html", "utf8").replace(/\{\{(\w+)\}\}/g, (all, name) => parts[name] ?? all),
);
