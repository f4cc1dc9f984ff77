// The page: takes files, checks them one after another, and keeps the tally.

import { Card } from "./card.ts";
import type { State } from "./card.ts";
import { byId } from "./dom.ts";
import { certificate } from "./embedded.ts";

const TALLY: [State[], string][] = [
  [["rejected"], "rejected"],
  [["failed", "cancelled"], "not checked"],
  [["verified"], "verified"],
  [["waiting", "checking"], "still to check"],
];

const cards: Card[] = [];
const picker = byId("picker") as HTMLInputElement;
/** Ends when the last file so far has its verdict. */
let queue = Promise.resolve();

function showTally(): void {
  const count = (states: State[]) => cards.filter(({ state }) => states.includes(state)).length;
  const parts = TALLY.filter(([states]) => count(states)).map(([states, words]) => `${count(states)} ${words}`);
  byId("tally").textContent = parts.join(", ");
  byId("tally").classList.toggle("error", count(["rejected", "failed"]) > 0);
  byId("results").hidden = cards.length === 0;
}

function add(files: File[], isEmbedded = false): void {
  const added = files.map((file) => new Card(file, isEmbedded, showTally));
  cards.push(...added);
  byId("cards").prepend(...added.map(({ element }) => element));
  showTally();
  for (const card of added) queue = queue.then(() => card.run()).catch(reportError);
}

function addOwn(): void {
  certificate().then(
    (file) => add([file], true),
    (error: unknown) =>
      (byId("trouble").textContent = `The certificate in this page cannot be unpacked: ${String(error)}`),
  );
}

byId("choose").addEventListener("click", () => picker.click());
byId("example").addEventListener("click", addOwn);
picker.addEventListener("change", () => {
  add([...(picker.files ?? [])]);
  // The same file may be chosen again once it has changed.
  picker.value = "";
});
byId("clear").addEventListener("click", () => {
  for (const card of cards.splice(0)) card.cancel();
  byId("cards").replaceChildren();
  showTally();
  byId("choose").focus();
});

// A file may be dropped anywhere. The browser would otherwise leave the page to open it.
for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    byId("drop").classList.toggle("over", type === "dragover");
    if (type === "drop") add([...event.dataTransfer.files]);
  });
}

if ("attached" in byId("certificate").dataset) {
  byId("example").hidden = true;
  byId("attached").hidden = false;
  addOwn();
}
