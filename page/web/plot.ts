// Bounds against the number of rounds, as SVG. It is a picture in floating point, and no part of a theorem.

import { html, svg } from "./dom.ts";

export interface Point {
  side: "lower" | "upper";
  rounds: number;
  value: number;
}

interface Options {
  width: number;
  /** Whether the axis of N is. */
  logarithmic: boolean;
  /** The N to mark. */
  chosen: number;
}

const HEIGHT = 250;
const MARGIN = { top: 12, right: 22, bottom: 42, left: 58 };
/** Larger values are left out, as their differences might overflow. */
const MOST_VALUE = 1e100;

/** About this many multiples of 1, 2 or 5 times a power of ten, the first and the last of which enclose the range. */
function ticks(low: number, high: number, count: number): number[] {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => power * factor >= rough) ?? 10);
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

function label(value: number): string {
  const rounded = Number(value.toPrecision(6));
  const isPlain = rounded === 0 || (1e-4 <= Math.abs(rounded) && Math.abs(rounded) < 1e6);
  return isPlain ? String(rounded) : rounded.toExponential().replace("+", "");
}

function valueTicks(values: number[]): number[] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  // The labels have too few digits for a narrower range.
  const least = 1e-3 * (Math.max(-low, high) || 1);
  const padding = high - low < least ? least : 0;
  return ticks(low - padding, high + padding, 4);
}

/** The picture and its caption, or nothing if there are too few points. */
export function plot(all: Point[], { width, logarithmic, chosen }: Options): Element[] {
  const points = all.filter(({ value }) => Math.abs(value) < MOST_VALUE);
  const [from, to] = [points[0]?.rounds ?? 0, points.at(-1)?.rounds ?? 0];
  if (from === to) return [];
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, HEIGHT - MARGIN.bottom];

  const levels = valueTicks(points.map(({ value }) => value));
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  const y = (value: number) => bottom - ((bottom - top) * (value - low)) / (high - low);
  const warp = logarithmic ? Math.log10 : (rounds: number) => rounds;
  const x = (rounds: number) => left + ((right - left) * (warp(rounds) - warp(from))) / (warp(to) - warp(from));
  const marks = ticks(warp(from), warp(to), Math.max(4, width / 110))
    .filter(Number.isInteger)
    .map((mark) => (logarithmic ? 10 ** mark : mark))
    .filter((mark) => from <= mark && mark <= to);

  const sides = (["upper", "lower"] as const).filter((side) => points.some((point) => point.side === side));
  const curve = (side: string) => {
    const places = points.filter((point) => point.side === side).map(({ rounds, value }) => `${x(rounds)},${y(value)}`);
    return svg("polyline", { class: side, points: places.join(" ") });
  };
  const picture = svg(
    "svg",
    { width, height: HEIGHT, role: "img", "aria-label": `The bounds for N from ${label(from)} to ${label(to)}` },
    ...levels.flatMap((level) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y(level), y2: y(level) }),
      svg("text", { x: left - 8, y: y(level) + 4, "text-anchor": "end" }, label(level)),
    ]),
    ...marks.flatMap((mark) => [
      svg("line", { class: "grid", x1: x(mark), x2: x(mark), y1: bottom, y2: bottom + 5 }),
      svg("text", { x: x(mark), y: bottom + 19, "text-anchor": "middle" }, label(mark)),
    ]),
    svg(
      "text",
      { x: (left + right) / 2, y: HEIGHT - 4, "text-anchor": "middle" },
      logarithmic ? "N, logarithmic" : "N",
    ),
    from <= chosen &&
      chosen <= to &&
      svg("line", { class: "chosen", x1: x(chosen), x2: x(chosen), y1: top, y2: bottom }),
    ...sides.map(curve),
  );
  const key = (side: string) =>
    html(
      "span",
      {},
      svg(
        "svg",
        { width: 28, height: 10, "aria-hidden": "true" },
        svg("polyline", { class: side, points: "0,5 28,5" }),
      ),
      ` ${side} bound`,
    );
  return [picture, html("figcaption", {}, ...sides.map(key))];
}
