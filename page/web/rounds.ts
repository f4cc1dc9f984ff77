// The box for N and the plot of a theorem for all N. The verifier computes every value.

import type { Checker } from "./checker.ts";
import { html, sentence } from "./dom.ts";
import { plot } from "./plot.ts";
import type { Point } from "./plot.ts";
import { boundsTable } from "./theorem.ts";

/** The plot has at most this many points, and spans at least as many rounds. */
const SAMPLES = 50;
/** It goes no further, since floating point could not tell the rounds apart. */
const MOST_PLOTTED = 1e15;
/** Its axis is logarithmic if the last N is more than this many times the first. */
const MOST_LINEAR = 200;
/** A value is computed this long after the last key. */
const TYPING_MILLISECONDS = 150;

function spread(from: number, to: number, logarithmic: boolean): number[] {
  const at = (share: number) => (logarithmic ? from * (to / from) ** share : from + (to - from) * share);
  return [...new Set(Array.from({ length: SAMPLES }, (_, i) => Math.round(at(i / (SAMPLES - 1)))))];
}

/** The box and the plot, for a theorem that holds from this N on. */
export function allRounds(checker: Checker, from: number): HTMLElement {
  const box = html("input", {
    type: "text",
    value: Math.max(from, 10),
    size: 12,
    autocomplete: "off",
    spellcheck: "false",
  });
  const result = html("div", { class: "at", "aria-live": "polite" });
  const figure = html("figure", {});
  let [edits, timer, draw] = [0, 0, () => {}];

  const update = async () => {
    const edit = edits;
    const answer = await checker.evaluate(box.value);
    if (edit !== edits) return;
    box.setAttribute("aria-invalid", String(answer.kind !== "evaluated"));
    result.removeAttribute("aria-busy");
    if (answer.kind !== "evaluated")
      return result.replaceChildren(html("p", { class: "error" }, sentence(answer.reason)));
    result.replaceChildren(boundsTable(answer.bounds));

    const chosen = Number(box.value);
    const to = Math.min(Math.max(from + SAMPLES - 1, chosen || 0), MOST_PLOTTED);
    const [logarithmic, points] = [to > MOST_LINEAR * from, [] as Point[]];
    for (const rounds of spread(from, to, logarithmic)) {
      const value = await checker.evaluate(String(rounds));
      if (edit !== edits) return;
      if (value.kind !== "evaluated") break;
      points.push(...value.bounds.map(({ side, decimal }) => ({ side, rounds, value: Number(decimal) })));
    }
    draw = () => figure.replaceChildren(...plot(points, { width: figure.clientWidth, logarithmic, chosen }));
    draw();
  };

  box.addEventListener("input", () => {
    edits += 1;
    result.setAttribute("aria-busy", "true");
    clearTimeout(timer);
    timer = window.setTimeout(() => void update(), TYPING_MILLISECONDS);
  });
  new ResizeObserver(() => requestAnimationFrame(() => draw())).observe(figure);
  void update();
  const hint = html("small", {}, `a whole number from ${from} on, such as 1e9`);
  return html("div", {}, html("p", { class: "rounds" }, html("label", {}, "For N = ", box), " ", hint), result, figure);
}
