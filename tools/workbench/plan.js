import { call } from "./api.js";
import { counted, element, failure, formatNumber, pane } from "./dom.js";
import { code } from "./highlight.js";
import { table } from "./terms.js";

/**
 * @typedef {import("./api.js").Question} Question
 * @typedef {import("./main.js").View} View
 * @typedef {{rows: number, milliseconds: number, requests?: number}} Amounts
 * @typedef {{operator: string, estimated?: Amounts, actual?: Amounts, inputs: Operator[]}} Operator
 * @typedef {{strategy: string, milliseconds?: number, obstacle?: string}} Alternative
 * @typedef {{number: number, language: string, remark?: string, shown: string, text: string}} Generated
 * @typedef {{strategy: string, plan: Operator, alternatives: Alternative[], queries: Generated[]}} Explanation
 */

/**
 * @param {Operator} node
 * @returns {number}
 */
function mostRows(node) {
  return Math.max(1, node.estimated?.rows ?? 0, node.actual?.rows ?? 0, ...node.inputs.map(mostRows));
}

/**
 * The bar is logarithmic, since the operators of one plan differ by powers of ten.
 * @param {string} kind
 * @param {Amounts | undefined} amounts
 * @param {number} most
 */
function rowsBar(kind, amounts, most) {
  if (!amounts) return "";
  const bar = element("span", "");
  bar.style.width = `${(100 * Math.log1p(amounts.rows)) / Math.log1p(most)}%`;
  const count = element("b", "", formatNumber(amounts.rows));
  return element("div", `rows ${kind}`, kind, element("span", "track", bar), count);
}

/**
 * @param {Operator} node
 * @param {number} most
 */
function operatorView(node, most) {
  const [, name, side, details] = /^(fetch (xml|rdf)(?: and rdf)? #\d+|\S*)\s*(.*)/s.exec(node.operator) ?? [];
  const requests = node.actual?.requests ? `${counted(node.actual.requests, "request")}, ` : "";
  const box = element(
    "div",
    `operator ${side ?? ""}`,
    element("h3", "", name),
    details && element("code", "", ...details.split(" ").flatMap((word) => [element("span", "", word), " "])),
    rowsBar("estimated", node.estimated, most),
    rowsBar("actual", node.actual, most),
    node.actual ? element("small", "", `${requests}${formatNumber(node.actual.milliseconds)} ms`) : "",
  );
  box.title = node.operator;
  return box;
}

/**
 * A run of operators with one input each is stacked, which leaves the width to the joins.
 * @param {Operator} node
 * @param {number} most
 * @returns {HTMLElement}
 */
function picture(node, most) {
  const stack = element("div", "stack", operatorView(node, most));
  while (node.inputs.length === 1 && node.inputs[0].inputs.length === 1) {
    [node] = node.inputs;
    stack.append(operatorView(node, most));
  }
  const inputs = node.inputs.map((input) => picture(input, most));
  return element("div", "branch", stack, inputs.length ? element("div", "inputs", ...inputs) : "");
}

/** @param {Explanation} explanation */
function costTable({ strategy, alternatives }) {
  const rows = alternatives.map((each) => [
    element("span", each.strategy === strategy ? "self" : "", each.strategy),
    each.milliseconds === undefined ? (each.obstacle ?? "") : `${formatNumber(each.milliseconds)} ms`,
  ]);
  return table(["strategy", "estimated"], rows);
}

/**
 * Runs the query to its end. If that fails, the estimates are still worth seeing.
 * @param {Question} question
 * @param {AbortSignal} signal
 * @returns {Promise<View>}
 */
export async function planView(question, signal) {
  /** @type {Node | string} */
  let problem = "";
  /** @type {Explanation} */
  const explanation = await call("explain", { ...question, analyze: "" }, signal).catch((error) => {
    problem = failure(error);
    return call("explain", question, signal);
  });
  const { plan } = explanation;
  const operators = pane("Operators and their rows", problem, picture(plan, mostRows(plan)));
  return {
    content: element("div", "columns plan", operators, pane("Costs", costTable(explanation))),
    status: plan.actual ? counted(plan.actual.rows, "row") : "Estimates only",
  };
}

/**
 * The whole text, which runs as it stands, is folded away below the part that is worth reading.
 * @param {Generated} query
 */
function generatedView({ number, language, remark, shown, text }) {
  const title = element("h3", "", `fetch #${number}`, element("small", "", remark ?? "sent to the store"));
  const mode = language === "sparql" ? "xrq" : "xquery";
  if (shown.trim() === text.trim()) return element("article", "", title, code(shown, mode));
  const whole = element("details", "", element("summary", "", "The whole text"), code(text, mode));
  return element("article", "", title, code(shown, mode), whole);
}

/**
 * @param {Question} question
 * @param {AbortSignal} signal
 * @returns {Promise<View>}
 */
export async function queriesView(question, signal) {
  /** @type {Explanation} */
  const { queries } = await call("explain", question, signal);
  const panes = ["XQuery", "SPARQL"].map((language) => {
    const views = queries.filter((query) => query.language === language.toLowerCase()).map(generatedView);
    return pane(language, ...(views.length ? views : [element("p", "empty", `This plan has no ${language}.`)]));
  });
  return { content: element("div", "columns", ...panes), status: "Compiled" };
}
