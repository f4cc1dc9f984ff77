// The files inside the page. Each is the text of a script element that the browser does not run.

import { byId } from "./dom.ts";

export function source(id: string): string {
  return byId(id).textContent ?? "";
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}

/** A file in base 64, which is compressed if its element says so. */
export async function embedded(id: string): Promise<Blob> {
  const stored = new Blob([fromBase64(source(id))]);
  if (!("gzip" in byId(id).dataset)) return stored;
  return new Response(stored.stream().pipeThrough(new DecompressionStream("gzip"))).blob();
}

/** The page's own certificate: the example, or the one that `seqbound show` has put in its place. */
export async function certificate(): Promise<File> {
  const name = new TextDecoder().decode(fromBase64(byId("certificate").dataset.name ?? ""));
  return new File([await embedded("certificate")], name);
}
