// One file on the page: waiting, being checked, and then its verdict.

import { Checker } from "./checker.ts";
import { button, html, printable, sentence } from "./dom.ts";
import type { Failed, Rejected, Verdict } from "./messages.ts";
import { allRounds } from "./rounds.ts";
import { theorem } from "./theorem.ts";

export type State = "waiting" | "checking" | Verdict["kind"];

const HEADINGS: Record<State, [mark: string, words: string]> = {
  waiting: ["…", "Waiting"],
  checking: ["…", "Checking"],
  verified: ["✓", "Verified"],
  rejected: ["✕", "Rejected"],
  failed: ["!", "Not checked"],
  cancelled: ["!", "Not checked"],
};

const CAUSES: Record<Rejected["cause"], string> = {
  wrong: "The proof is wrong, so this file proves nothing.",
  malformed: "This file cannot be read as a certificate, so it proves nothing.",
  limit: "This file is past a limit of the page, so it has not been judged. The command “verify” can raise the limit.",
};

function refusal(verdict: Rejected | Failed): HTMLElement {
  const cause = verdict.kind === "rejected" ? CAUSES[verdict.cause] : "There is no verdict, so nothing is proved.";
  const reason = verdict.kind === "rejected" ? verdict.reason : sentence(verdict.reason);
  return html("div", {}, html("p", { class: "cause" }, cause), html("p", { class: "reason" }, reason));
}

export class Card {
  readonly element = html("article", { tabindex: -1 });
  state: State = "waiting";
  private readonly checker = new Checker();
  private readonly mark = html("span", { class: "mark", "aria-hidden": "true" });
  private readonly verdict = html("span", { class: "verdict" });
  private readonly time = html("span", { class: "time" });
  private readonly cancelling = button("Cancel", () => this.cancel());
  private readonly body = html("div", { class: "body" });

  /** `onChange` is called whenever the state changes. */
  constructor(
    private readonly file: File,
    private readonly isEmbedded: boolean,
    private readonly onChange: () => void,
  ) {
    const heading = html("h3", {}, this.mark, this.verdict, " ", html("bdi", { class: "name" }, printable(file.name)));
    this.element.append(html("header", {}, heading, this.time, this.cancelling), this.body);
    this.enter("waiting");
  }

  /** Checks the file, unless that was cancelled while it waited. */
  async run(): Promise<void> {
    if (this.state !== "waiting") return;
    const [started, count] = [performance.now(), html("span", {}, "Checking the file and its matrices")];
    const showTime = () => (this.time.textContent = `${((performance.now() - started) / 1000).toFixed(1)} s`);
    const clock = setInterval(showTime, 100);
    this.body.append(html("p", { class: "progress" }, html("progress", { "aria-label": "Checking" }), count));
    this.enter("checking");
    const verdict = await this.checker.check(this.file, (inequalities) => {
      count.textContent = `At inequality ${inequalities.toLocaleString("en")}`;
    });
    clearInterval(clock);
    showTime();
    this.finish(verdict);
  }

  cancel(): void {
    this.checker.stop();
    if (this.state === "waiting") this.finish({ kind: "cancelled", reason: "the check was cancelled" });
  }

  private finish(verdict: Verdict): void {
    const from = verdict.kind === "verified" ? verdict.json.from : undefined;
    // Only a theorem for all N has more to ask of the verifier.
    if (from === undefined) this.checker.stop();
    const rounds = from === undefined ? undefined : allRounds(this.checker, from);
    const shown = verdict.kind === "verified" ? theorem(verdict, this.file, this.isEmbedded, rounds) : refusal(verdict);
    this.body.replaceChildren(shown);
    if (document.activeElement === this.cancelling) this.element.focus();
    this.cancelling.remove();
    this.enter(verdict.kind);
  }

  private enter(state: State): void {
    this.element.dataset.state = this.state = state;
    [this.mark.textContent, this.verdict.textContent] = HEADINGS[state];
    this.onChange();
  }
}
