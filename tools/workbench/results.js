import { call, fetchWhole } from "./api.js";
import { button, byId, counted, element, failure, pane } from "./dom.js";
import { code } from "./highlight.js";
import { inspect } from "./inspector.js";
import { table, termView } from "./terms.js";

/**
 * @typedef {import("./api.js").Question} Question
 * @typedef {import("./main.js").View} View
 * @typedef {{variables: string[], rows: (import("./api.js").Term | null)[][], hasMore: boolean,
 *   notes: string[]}} Rows
 */

const longestShownGraph = 200_000;

const rowFormats = {
  csv: "text/csv",
  tsv: "text/tab-separated-values",
  json: "application/sparql-results+json",
  xml: "application/sparql-results+xml",
};

/**
 * @param {string} label
 * @param {string} fileName
 * @param {() => Promise<Blob | string>} content
 */
function download(label, fileName, content) {
  const save = async () => {
    control.disabled = true;
    try {
      const link = element("a", "");
      link.href = URL.createObjectURL(new Blob([await content()], { type: "application/octet-stream" }));
      link.download = fileName;
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    } catch (error) {
      byId("view").prepend(failure(error));
    }
    control.disabled = false;
  };
  const control = button("plain", save, label);
  return control;
}

/**
 * Each runs the query again, for the whole answer.
 * @param {Question} question
 */
function rowDownloads(question) {
  return Object.entries(rowFormats).map(([ending, type]) =>
    download(ending.toUpperCase(), `answer.${ending}`, () => fetchWhole("sparql", question, undefined, type)),
  );
}

/** @param {string[]} notes Why the answer is empty. */
function reasons(notes) {
  return notes.map((text) => element("p", "reason", text));
}

/**
 * @param {Rows} answer
 * @returns {View}
 */
function rowsView({ variables, rows, hasMore, notes }) {
  const count = counted(rows.length, "row");
  const cells = rows.map((row) => row.map((term) => termView(term, inspect)));
  const note = hasMore ? `These are the first ${count}. A download has them all.` : rows.length ? "" : "No rows.";
  const head = variables.map((name) => `?${name}`);
  return {
    content: element("div", "scroller", table(head, cells), note && element("p", "note", note), ...reasons(notes)),
    status: hasMore ? `First ${count}` : count,
  };
}

/**
 * @param {{trees: string, triples: string, notes: string[]}} built
 * @returns {View}
 */
function constructedView({ trees, triples, notes }) {
  if (notes.length) {
    const content = element("div", "scroller", element("p", "note", "No solutions."), ...reasons(notes));
    return { content, status: "Nothing constructed" };
  }
  const files = [{ title: "Triples", name: "triples.ttl", text: triples, mode: "turtle" }];
  if (trees) files.unshift({ title: "Trees", name: "trees.xml", text: trees, mode: "xml" });
  const panes = files.map(({ title, text, mode }) =>
    pane(
      title,
      code(text.slice(0, longestShownGraph), mode),
      text.length > longestShownGraph ? element("p", "note", "This is the start. The download has it all.") : "",
    ),
  );
  return {
    content: element("div", "columns", ...panes),
    status: "Constructed",
    downloads: files.map(({ name, text }) => download(name, name, async () => text)),
  };
}

/**
 * @param {Question} question
 * @param {AbortSignal} signal
 * @returns {Promise<View>}
 */
export async function resultsView(question, signal) {
  const answer = await call("preview", question, signal);
  if (answer.form === "construct") return constructedView(answer);
  if (answer.form === "select") return { ...rowsView(answer), downloads: rowDownloads(question) };
  return { content: element("p", "verdict", answer.rows.length ? "Yes" : "No"), status: "Answered" };
}
