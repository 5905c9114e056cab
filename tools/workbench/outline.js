import { call } from "./api.js";
import { button, byId, counted, element, failure, formatNumber } from "./dom.js";
import { shortIri, writtenIri } from "./terms.js";

/**
 * @typedef {{parent: number | null, step: string, nodes: number}} Path
 * @typedef {{iri: string, triples: number}} Use
 * @typedef {{documents: number, paths: Path[], predicates: Use[], classes: Use[]}} Outline
 * @typedef {{step: string, text: string, nodes: number, children: Branch[]}} Branch
 * @typedef {(query: string) => void} Start
 */

const pageSize = 100;

/** @param {Path[]} paths */
function rootsOf(paths) {
  /** @type {Branch} */
  const top = { step: "", text: "", nodes: 0, children: [] };
  /** @type {Branch[]} */
  const branches = [];
  for (const { parent, step, nodes } of paths) {
    const above = parent === null ? top : branches[parent];
    const branch = { step, text: `${above.text}/${step}`, nodes, children: [] };
    branches.push(branch);
    if (step !== "text()") above.children.push(branch);
  }
  return top.children;
}

/**
 * @param {string} variables
 * @param {string} pattern
 */
function select(variables, pattern) {
  return `SELECT ${variables} WHERE {\n  ${pattern}\n}\nLIMIT 100`;
}

/**
 * The outline has local names, and `@name` misses an attribute that is in a namespace.
 * @param {Branch} branch
 */
async function attributeQuery({ step, text, nodes }) {
  const query = `SELECT (COUNT(*) AS ?count) { XML { ${text} } }`;
  const answer = await call("preview", { query }).catch(() => null);
  const path =
    Number(answer?.rows[0][0].text) === nodes
      ? `${text} {`
      : `${text.slice(0, -step.length)}@* {name "${step.slice(1)}", `;
  return select("?node ?value", `XML { ${path}uri ?node, val ?value} }`);
}

/** @param {Branch} branch */
async function pathQuery(branch) {
  if (branch.step.startsWith("@")) return attributeQuery(branch);
  const isDeep = branch.children.some((child) => child.children.some(({ step }) => !step.startsWith("@")));
  return isDeep
    ? select("?node", `XML { ${branch.text} {uri ?node} }`)
    : select("?node ?text", `XML { ${branch.text} {uri ?node, norm ?text} }`);
}

/**
 * @param {string} label
 * @param {string} title
 * @param {number} count
 * @param {() => unknown} action
 */
function entry(label, title, count, action) {
  const view = button("entry", action, element("code", "", label), element("small", "", formatNumber(count)));
  view.title = title;
  return view;
}

/**
 * Shows a page of the items at a time.
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => Node} viewOf
 * @returns {Node[]}
 */
function paged(items, viewOf) {
  const rest = items.slice(pageSize);
  const more = button("entry more", () => more.replaceWith(...paged(rest, viewOf)), `${rest.length} more…`);
  return [...items.slice(0, pageSize).map(viewOf), ...(rest.length ? [more] : [])];
}

/**
 * @param {Branch} branch
 * @param {Start} start
 * @param {number} openLevels
 * @returns {HTMLElement}
 */
function branchView(branch, start, openLevels) {
  const children = element("div", "children");
  const toggle = button("toggle", () => setOpen(toggle.ariaExpanded !== "true"));
  /** @param {boolean} isOpen */
  const setOpen = (isOpen) => {
    toggle.ariaExpanded = String(isOpen);
    const shown = isOpen ? branch.children : [];
    children.replaceChildren(...paged(shown, (child) => branchView(child, start, openLevels - 1)));
  };
  toggle.ariaLabel = `What is inside ${branch.step}`;
  toggle.disabled = branch.children.length === 0;
  setOpen(openLevels > 0);
  const label = entry(branch.step, branch.text, branch.nodes, async () => start(await pathQuery(branch)));
  return element("div", "", element("div", "path", toggle, label), children);
}

/**
 * @param {string} title
 * @param {Node[]} entries
 */
function section(title, entries) {
  const view = element("details", "", element("summary", "", title), ...entries);
  view.open = true;
  return entries.length ? view : "";
}

/**
 * An IRI is shown by its local name. Where two share that, the last word of the namespace follows it.
 * @param {string[]} iris
 * @returns {(iri: string) => string}
 */
function labelsAmong(iris) {
  /** @param {string} iri */
  const nameOf = (iri) => shortIri(iri).replace(/^….*[/#](?=.)/, "");
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const name of iris.map(nameOf)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return (iri) => (counts.get(nameOf(iri)) === 1 ? nameOf(iri) : `${nameOf(iri)} (${iri.split(/[/#]/).at(-2)})`);
}

/**
 * Lists the paths, predicates and classes. A click on one starts a query.
 * @param {Start} start
 */
export async function showOutline(start) {
  /** @type {(uses: Use[], queryOf: (iri: string) => string) => Node[]} */
  const useViews = (uses, queryOf) => {
    const labelOf = labelsAmong(uses.map(({ iri }) => iri));
    return paged(uses, ({ iri, triples }) => entry(labelOf(iri), iri, triples, () => start(queryOf(writtenIri(iri)))));
  };
  try {
    /** @type {Outline} */
    const { documents, paths, predicates, classes } = await call("outline");
    const triples = predicates.reduce((sum, use) => sum + use.triples, 0);
    byId("summary").textContent = `${counted(documents, "document")} · ${counted(triples, "triple")}`;
    byId("outline").replaceChildren(
      section("Paths", paged(rootsOf(paths), (root) => branchView(root, start, 1))),
      section("Predicates", useViews(predicates, (iri) => select("?subject ?object", `?subject ${iri} ?object .`))),
      section("Classes", useViews(classes, (iri) => select("?member", `?member a ${iri} .`))),
    );
  } catch (error) {
    byId("outline").replaceChildren(failure(error));
  }
}
