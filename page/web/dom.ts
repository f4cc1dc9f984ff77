// Elements. A string only ever becomes a text node, so nothing in a file can become markup.

export type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number>;

function filled<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) if (child) element.append(child);
  return element;
}

export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes,
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes, ...children: Child[]): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has lost its part "${id}"`);
  return element;
}

export function button(label: string, action: () => void): HTMLButtonElement {
  const element = html("button", { type: "button" }, label);
  element.addEventListener("click", action);
  return element;
}

/** A box that scrolls where its content is too large, by keyboard too. */
export function scrolling(label: string, content: Node): HTMLElement {
  return html("div", { class: "scrolling", tabindex: 0, role: "group", "aria-label": label }, content);
}

/** A table whose first column names the rows. */
export function table(headers: string[], rows: Child[][]): HTMLTableElement {
  const cell = (content: Child, column: number) =>
    column ? html("td", {}, content) : html("th", { scope: "row" }, content);
  const head = html("tr", {}, ...headers.map((header) => html("th", { scope: "col" }, header)));
  return html(
    "table",
    {},
    html("thead", {}, head),
    html("tbody", {}, ...rows.map((row) => html("tr", {}, ...row.map(cell)))),
  );
}

/** A line of the verifier's as a sentence. One that begins with a symbol, such as e_I, keeps it. */
export function sentence(line: string): string {
  const text = line.replace(/^[a-z](?=[a-z-]* )/, (first) => first.toUpperCase());
  return text.endsWith(".") ? text : `${text}.`;
}

/** A file's name with its control and formatting characters written out, so that none can hide or reorder the rest. */
export function printable(name: string): string {
  return name.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (c) => `\\u{${c.codePointAt(0)?.toString(16)}}`);
}
