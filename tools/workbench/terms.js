import { button, element } from "./dom.js";

const longestShownText = 400;

const standardPrefixes = [
  ["rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"],
  ["rdfs", "http://www.w3.org/2000/01/rdf-schema#"],
  ["owl", "http://www.w3.org/2002/07/owl#"],
  ["xsd", "http://www.w3.org/2001/XMLSchema#"],
];

let prefixes = new Map(standardPrefixes.map(([name, start]) => [name, start]));

/**
 * Shows IRIs with the prefixes of this query from now on.
 * @param {string} query
 */
export function usePrefixesOf(query) {
  const declared = [...query.matchAll(/^\s*PREFIX\s+([\w.-]*):\s*<(\w+:[^>]*)>/gim)].map((match) => match.slice(1));
  prefixes = new Map([...standardPrefixes, ...declared].map(([name, start]) => [name, start]));
}

/** @param {string} iri */
export function shortIri(iri) {
  for (const [name, start] of prefixes)
    if (iri.startsWith(start) && /^[\p{L}\p{N}_-]+$/u.test(iri.slice(start.length)))
      return `${name}:${iri.slice(start.length)}`;
  const folderEnd = iri.split("#")[0].lastIndexOf("/");
  return folderEnd < 0 || folderEnd === iri.length - 1 ? iri : `…${iri.slice(folderEnd)}`;
}

/**
 * An IRI as a query writes it.
 * @param {string} iri
 */
export function writtenIri(iri) {
  /** @param {string} sign */
  const escape = (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `<${iri.replace(/[^!-\uffff]|[<>"{}|^`\\]/g, escape)}>`;
}

/** @param {string} text */
function literalText(text) {
  const shown = element("span", "literal", text.slice(0, longestShownText));
  if (text.length > longestShownText) shown.append(button("more", () => shown.replaceChildren(text), "… show all"));
  return shown;
}

/**
 * An IRI is a button and no link: the page leads nowhere that the data names.
 * @param {import("./api.js").Term | null} term
 * @param {(iri: string) => void} inspect
 * @returns {Node | string}
 */
export function termView(term, inspect) {
  if (!term) return "";
  if (term.kind === "blank") return element("span", "blank", `_:${term.text}`);
  if (term.kind === "iri") {
    const view = button("iri", () => inspect(term.text), shortIri(term.text));
    view.title = term.text;
    return view;
  }
  const tag = term.language ? `@${term.language}` : term.datatype && shortIri(term.datatype);
  return element("span", "", literalText(term.text), tag && element("small", "", tag));
}

/**
 * @param {string[]} head
 * @param {(Node | string)[][]} rows
 */
export function table(head, rows) {
  return element(
    "table",
    "",
    element("thead", "", element("tr", "", ...head.map((name) => element("th", "", name)))),
    element("tbody", "", ...rows.map((row) => element("tr", "", ...row.map((cell) => element("td", "", cell))))),
  );
}
