// A worker, as the page sees it.

import { embedded, source } from "./embedded.ts";
import type { Answer, Evaluation, Failed, Question, Verdict } from "./messages.ts";

/** The verifier and the address of the worker's script, once they have been needed. */
let program: Promise<[ArrayBuffer, string]> | undefined;

async function unpack(): Promise<[ArrayBuffer, string]> {
  const script = new Blob([source("worker")], { type: "text/javascript" });
  return [await (await embedded("verifier")).arrayBuffer(), URL.createObjectURL(script)];
}

/** Checks one file, and then evaluates its theorem. Each file has an instance of the verifier to itself. */
export class Checker {
  private worker?: Worker;
  /** Those who wait for an answer. The worker answers in the order of the questions. */
  private waiting: ((answer: Answer) => void)[] = [];
  private ended?: Failed;

  async check(file: Blob, onProgress: (inequalities: number) => void): Promise<Verdict> {
    try {
      const [module, script] = await (program ??= unpack());
      if (this.ended) return this.ended;
      this.worker = new Worker(script);
      this.worker.onerror = () => this.end({ kind: "failed", reason: "the browser could not run the verifier" });
      this.worker.onmessage = ({ data }: MessageEvent<Answer>) => {
        if (data.kind === "progress") onProgress(data.inequalities);
        else if (data.kind === "failed") this.end(data);
        else this.waiting.shift()?.(data);
      };
      return (await this.ask({ kind: "check", module, file })) as Verdict;
    } catch (error) {
      return { kind: "failed", reason: `the browser could not start the verifier: ${String(error)}` };
    }
  }

  evaluate(rounds: string): Promise<Evaluation> {
    return this.ask({ kind: "evaluate", rounds }) as Promise<Evaluation>;
  }

  /** Ends the worker at once, and frees its memory. */
  stop(): void {
    this.end({ kind: "cancelled", reason: "the check was cancelled" });
  }

  private end(failure: Failed): void {
    this.ended ??= failure;
    this.worker?.terminate();
    for (const resolve of this.waiting.splice(0)) resolve(failure);
  }

  private ask(question: Question): Promise<Answer> {
    if (this.ended) return Promise.resolve(this.ended);
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      this.worker?.postMessage(question);
    });
  }
}
