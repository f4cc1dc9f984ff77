// The worker: one instance of the verifier, which checks one file and then answers questions about its theorem.

import type { Answer, Question } from "./messages.ts";

interface Verifier {
  memory: WebAssembly.Memory;
  input(length: bigint): number;
  check(): void;
  evaluate(): void;
}

/** Progress is passed on at most this often. */
const PROGRESS_MILLISECONDS = 50;

let verifier: Verifier;
let lastProgress = -Infinity;

/** Part of the verifier's memory. Its addresses arrive as signed integers. */
function memory(start: number, length: number): Uint8Array {
  return new Uint8Array(verifier.memory.buffer, start >>> 0, length >>> 0);
}

function send(start: number, length: number): void {
  const answer = JSON.parse(new TextDecoder().decode(memory(start, length))) as Answer;
  if (answer.kind === "progress") {
    if (performance.now() < lastProgress + PROGRESS_MILLISECONDS) return;
    lastProgress = performance.now();
  }
  postMessage(answer);
}

async function answer(question: Question): Promise<void> {
  if (question.kind === "evaluate") {
    const text = new TextEncoder().encode(question.rounds);
    memory(verifier.input(BigInt(text.length)), text.length).set(text);
    return verifier.evaluate();
  }
  const { instance } = await WebAssembly.instantiate(question.module, { worker: { send } });
  verifier = instance.exports as unknown as Verifier;
  const start = verifier.input(BigInt(question.file.size));
  if (start === 0) return;
  const bytes = new Uint8Array(await question.file.arrayBuffer());
  memory(start, question.file.size).set(bytes);
  verifier.check();
}

function cause(error: unknown): string {
  if (error instanceof DOMException)
    return `cannot read the file, which may be a folder or have changed: ${error.message}`;
  return `the verifier stopped, perhaps for lack of memory: ${String(error)}`;
}

addEventListener("message", ({ data }: MessageEvent<Question>) => {
  answer(data).catch((error: unknown) => postMessage({ kind: "failed", reason: cause(error) } satisfies Answer));
});
