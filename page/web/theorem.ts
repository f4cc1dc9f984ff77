// A verified theorem, laid out to be read.

import { button, html, scrolling, sentence, table } from "./dom.ts";
import type { Child } from "./dom.ts";
import type { Bound, Layout, Table, Verified } from "./messages.ts";

/** The parts of the text that `verify` prints, which its indentation tells apart. */
interface Parts {
  opening: string;
  sections: { heading: string; lines: string[] }[];
  notes: string[];
  conclusions: string[];
}

function partsOf(text: string): Parts {
  const [opening = "", ...lines] = text.split("\n");
  const parts: Parts = { opening, sections: [], notes: [], conclusions: [] };
  const isItem = (line?: string) => line?.startsWith("    ");
  lines.forEach((line, i) => {
    const words = line.trim();
    if (isItem(line)) parts.sections.at(-1)?.lines.push(line.slice(4));
    else if (isItem(lines[i + 1])) parts.sections.push({ heading: words, lines: [] });
    else if (words.startsWith("(")) parts.notes.push(words);
    // The table of bounds has these two.
    else if (!/^(lower|upper) = /.test(words)) parts.conclusions.push(words);
  });
  return parts;
}

export function boundsTable(bounds: Bound[]): HTMLElement {
  const row = ({ side, fraction, short, decimal, rounded }: Bound): Child[] => {
    const digits = fraction.replace(/\D/g, "").length;
    const exact = html("span", { class: "fraction" }, fraction);
    const outward = side === "lower" ? "rounded down" : "rounded up";
    return [
      side === "lower" ? "Lower" : "Upper",
      html("span", {}, html("span", { class: "decimal" }, decimal), " ", rounded && html("small", {}, outward)),
      short ? exact : html("details", {}, html("summary", {}, `${digits} digits`), exact),
    ];
  };
  return html("div", { class: "bounds" }, table(["Bound", "Decimal", "Fraction"], bounds.map(row)));
}

/** A line about the bounds as a sentence, with its powers and the errors' indices raised and lowered. */
function conclusion(line: string): HTMLElement {
  const pieces = sentence(line.replaceAll(" >= ", " ≥ ").replaceAll("*", "·")).split(
    /(\^\([^()]*\)|\^\w+|(?<=\be)_I+)/,
  );
  const shifted = (piece: string) => html(piece.startsWith("^") ? "sup" : "sub", {}, piece.replace(/[\^_()]/g, ""));
  return html("p", {}, ...pieces.map((piece, i) => (i % 2 ? shifted(piece) : piece)));
}

/** The lines under a heading. They wrap, unless they are the rows of a table. */
function section(heading: string, lines: string[]): HTMLElement {
  if (lines[0]?.includes("  ")) return scrolling(heading, html("pre", {}, lines.join("\n")));
  const wrapped = html("div", { class: "lines" });
  for (const line of lines) wrapped.append(html("div", {}, line));
  return scrolling(heading, wrapped);
}

function statement({ text }: Layout): HTMLElement {
  const { opening, sections, notes, conclusions } = partsOf(text);
  const listed = html("dl", {});
  for (const { heading, lines } of sections) {
    listed.append(html("dt", {}, heading), html("dd", {}, section(heading, lines)));
  }
  return html(
    "div",
    { class: "theorem" },
    html("p", { class: "opening" }, opening),
    sections.length > 0 && listed,
    ...notes.map((note) => html("p", { class: "note" }, note)),
    html("div", { class: "conclusions" }, ...conclusions.map(conclusion)),
  );
}

function strategyTable({ caption, headers, rows, cut }: Table): HTMLElement {
  return html(
    "div",
    { class: "strategy" },
    html("p", { class: "note" }, caption),
    scrolling("Strategy", table(headers, rows)),
    cut &&
      html(
        "p",
        { class: "note" },
        "The later rows are left out here. They were checked, and “seqbound show” lists them.",
      ),
  );
}

function save(file: File): void {
  const address = URL.createObjectURL(new Blob([file], { type: "application/cbor" }));
  html("a", { href: address, download: file.name }).click();
}

function identity({ json, version }: Verified, file: File, isEmbedded: boolean): Child[] {
  const line = JSON.stringify({ ...json, file: file.name });
  return [
    html("h4", {}, "Certificate"),
    html("p", {}, "SHA-256 ", html("code", { class: "hash" }, json.sha256)),
    html(
      "p",
      { class: "note" },
      `${file.size.toLocaleString("en")} bytes, in format ${version}. The hash is that of its body, which “verify” prints and a paper quotes.`,
    ),
    html(
      "details",
      {},
      html("summary", {}, "The verdict as JSON"),
      scrolling("JSON", html("pre", { class: "json" }, line)),
    ),
    isEmbedded &&
      html(
        "p",
        {},
        button("Save the certificate", () => save(file)),
      ),
  ];
}

/** The theorem, with `allRounds` in place of the bounds if it is for all N. */
export function theorem(verified: Verified, file: File, isEmbedded: boolean, allRounds?: HTMLElement): HTMLElement {
  const [stated, played] = [html("div", {}), html("div", {})];
  const show = (layout: Layout) => {
    stated.replaceChildren(statement(layout));
    played.replaceChildren(...layout.strategy.map(strategyTable));
  };
  show(verified.brief);
  const inFull = html("input", { type: "checkbox" });
  inFull.addEventListener("change", () => show((inFull.checked && verified.exact) || verified.brief));
  const hasStrategy = verified.brief.strategy.length > 0;
  return html(
    "div",
    {},
    html("h4", {}, "Theorem"),
    stated,
    verified.exact && html("p", { class: "note" }, html("label", {}, inFull, " Show long fractions in full")),
    allRounds ?? boundsTable(verified.bounds),
    hasStrategy && html("h4", {}, "Strategy"),
    played,
    ...identity(verified, file, isEmbedded),
  );
}
