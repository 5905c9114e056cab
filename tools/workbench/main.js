import { call, Latest } from "./api.js";
import { button, byId, element, failure, formatNumber } from "./dom.js";
import { queryText, setQueryText } from "./editor.js";
import { generalExamples } from "./examples.js";
import { showOutline } from "./outline.js";
import { planView, queriesView } from "./plan.js";
import { resultsView } from "./results.js";
import { usePrefixesOf } from "./terms.js";
import { clearWarnings } from "./warnings.js";

/**
 * @typedef {{content: HTMLElement, status: string, downloads?: HTMLElement[]}} View
 * @typedef {keyof typeof views} Tab
 */

const views = { results: resultsView, plan: planView, queries: queriesView };
const strategy = /** @type {HTMLSelectElement} */ (byId("strategy"));
const requests = new Latest();

/** @type {Tab} */
let currentTab = "results";
/** The views that are made already, and the question that they answer. */
let made = { question: "", views: /** @type {Map<Tab, View>} */ (new Map()) };

/**
 * @param {View} view
 * @param {boolean} isBusy
 */
function display({ content, status, downloads }, isBusy = false) {
  byId("view").replaceChildren(content);
  byId("view").ariaBusy = String(isBusy);
  byId("status").textContent = status;
  byId("downloads").replaceChildren(...(downloads ? ["Download", ...downloads] : []));
  byId("stop").toggleAttribute("disabled", !isBusy);
}

/** @param {Tab} tab */
async function show(tab) {
  currentTab = tab;
  for (const name of Object.keys(views)) byId(`tab-${name}`).ariaSelected = String(name === tab);
  const signal = requests.next();
  const question = { query: queryText(), strategy: strategy.value };
  if (made.question !== JSON.stringify(question)) {
    made = { question: JSON.stringify(question), views: new Map() };
    clearWarnings();
  }
  const ready = made.views.get(tab);
  if (ready) return display(ready);

  usePrefixesOf(question.query);
  display({ content: element("p", "empty", "Running…"), status: "" }, true);
  const start = performance.now();
  try {
    const view = await views[tab](question, signal);
    view.status += ` · ${formatNumber(Math.round(performance.now() - start))} ms`;
    made.views.set(tab, view);
    display(view);
  } catch (error) {
    if (!signal.aborted) display({ content: failure(error), status: "Failed" });
  }
}

function run() {
  made.question = "";
  show(currentTab);
}

/** @param {string} query */
function runText(query) {
  setQueryText(query);
  run();
}

function stop() {
  requests.abort();
  display({ content: element("p", "empty", "The query was stopped."), status: "Stopped" });
}

/** A browser may forbid storage, and the page then forgets its query. */
function storage() {
  try {
    return localStorage;
  } catch {
    return null;
  }
}

async function setUp() {
  /** @type {{version: string, strategies: string[], examples: typeof generalExamples}} */
  const setup = await call("setup");
  const examples = [...setup.examples, ...generalExamples];
  byId("top").title = `xrqc ${setup.version}`;
  strategy.append(...setup.strategies.map((name) => new Option(name)));
  byId("examples").append(...examples.map(({ name, query }) => button("entry", () => runText(query), name)));
  setQueryText(storage()?.getItem("query") || examples[0].query);
  addEventListener("pagehide", () => storage()?.setItem("query", queryText()));
  usePrefixesOf(queryText());
  await showOutline(runText);
}

byId("endpoint").textContent = new URL("sparql", location.href).href;
byId("run").addEventListener("click", run);
byId("stop").addEventListener("click", stop);
strategy.addEventListener("change", run);
for (const tab of /** @type {Tab[]} */ (Object.keys(views)))
  byId(`tab-${tab}`).addEventListener("click", () => show(tab));
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  run();
});
setUp().catch((error) => display({ content: failure(error), status: "Failed" }));
