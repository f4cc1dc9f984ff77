// What the page and its worker say to each other. The answers come from ../src/lib.rs.

export type Question = { kind: "check"; module: ArrayBuffer; file: Blob } | { kind: "evaluate"; rounds: string };

export type Answer = Progress | Verdict | Evaluation;

export interface Progress {
  kind: "progress";
  inequalities: number;
}

/** Only "verified" gives a theorem. */
export type Verdict = Verified | Rejected | Failed;

export interface Verified {
  kind: "verified";
  /** The line of `verify --json`. It has `from` if the theorem is for all N. */
  json: { sha256: string; from?: number };
  /** Of the file's format. */
  version: number;
  bounds: Bound[];
  brief: Layout;
  /** With every long fraction in full, if there is one. */
  exact: Layout | null;
}

export interface Rejected {
  kind: "rejected";
  cause: "wrong" | "malformed" | "limit";
  reason: string;
}

/** The verifier came to no verdict. */
export interface Failed {
  kind: "failed" | "cancelled";
  reason: string;
}

export type Evaluation = { kind: "evaluated"; bounds: Bound[] } | { kind: "unevaluated"; reason: string } | Failed;

export interface Bound {
  side: "lower" | "upper";
  fraction: string;
  /** Whether the fraction is short enough to read. */
  short: boolean;
  decimal: string;
  /** Whether the decimal is rounded, which is outward. */
  rounded: boolean;
}

export interface Layout {
  /** The theorem as `verify` prints it. */
  text: string;
  strategy: Table[];
}

export interface Table {
  caption: string;
  headers: string[];
  rows: string[][];
  /** Whether later rows are left out. */
  cut: boolean;
}
