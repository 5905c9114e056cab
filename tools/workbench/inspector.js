import { call, Latest } from "./api.js";
import { byId, element, failure, pane } from "./dom.js";
import { highlightPieces } from "./highlight.js";
import { shortIri, table, termView } from "./terms.js";

/**
 * @typedef {import("./api.js").Term} Term
 * @typedef {{document: string, before: string, node: string, after: string, omitsStart: boolean,
 *   omitsEnd: boolean}} Excerpt
 * @typedef {{excerpt: Excerpt | null, triples: Term[][], hasMore: boolean}} NodeFacts
 */

const requests = new Latest();

/** @param {Excerpt} excerpt */
function documentPane(excerpt) {
  const [before, node, after] = highlightPieces([excerpt.before, excerpt.node, excerpt.after], "xml");
  /** @param {boolean} omits */
  const gap = (omits) => (omits ? element("p", "note", "The document is longer than what is shown.") : "");
  const text = element("pre", "code wrapped", before, element("mark", "", node), after);
  return pane(`Document ${shortIri(excerpt.document)}`, gap(excerpt.omitsStart), text, gap(excerpt.omitsEnd));
}

/**
 * Puts what is said of a blank node right after the first triple that leads to it.
 * @param {Term[][]} triples
 */
function byBlankNode(triples) {
  const placed = new Set(/** @type {Term[][]} */ ([]));
  for (const triple of triples) {
    placed.add(triple);
    const blank = triple[2].kind === "blank" ? triple[2] : triple[0];
    for (const other of triples)
      if (blank.kind === "blank" && other[0].kind === "blank" && other[0].text === blank.text) placed.add(other);
  }
  return [...placed];
}

/**
 * @param {string} iri
 * @param {NodeFacts} facts
 */
function annotationPane(iri, { excerpt, triples, hasMore }) {
  if (triples.length === 0) return pane("Annotations", element("p", "empty", "No triple mentions this."));
  /** @param {Term} term */
  const view = (term) =>
    term.kind === "iri" && term.text === iri
      ? element("span", "self", excerpt ? "this node" : shortIri(iri))
      : termView(term, inspect);
  const rows = byBlankNode(triples).map((triple) => triple.map(view));
  const note = hasMore ? element("p", "note", "There are more than these.") : "";
  return pane("Annotations", table(["subject", "predicate", "object"], rows), note);
}

/**
 * Shows the triples around an IRI and, if it is a node's, its document.
 * @param {string} iri
 */
export async function inspect(iri) {
  const signal = requests.next();
  const place = byId("node");
  byId("inspector").hidden = false;
  byId("inspected").textContent = iri;
  place.replaceChildren(element("p", "empty", "Loading…"));
  try {
    /** @type {NodeFacts} */
    const facts = await call("node", { uri: iri }, signal);
    place.replaceChildren(facts.excerpt ? documentPane(facts.excerpt) : "", annotationPane(iri, facts));
    const mark = place.querySelector("mark");
    const scroller = mark?.closest(".scroller");
    if (mark && scroller) scroller.scrollTop = mark.offsetTop - scroller.clientHeight / 3;
  } catch (error) {
    if (!signal.aborted) place.replaceChildren(failure(error));
  }
}

byId("close").addEventListener("click", () => {
  requests.abort();
  byId("inspector").hidden = true;
});
