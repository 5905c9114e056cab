// Usage: node server.js PORT
// An in-memory Oxigraph on loopback: the SPARQL protocol at /sparql, the Graph Store Protocol at /store.
import { createServer } from "node:http";
import oxigraph from "oxigraph";

/** @typedef {{ method: string, type: string, parameters: URLSearchParams, body: string }} Request */
/** @typedef {{ status: number, type?: string, body?: string }} Reply */

const JSON_RESULTS = "application/sparql-results+json";
const N_TRIPLES = "application/n-triples";
const store = new oxigraph.Store();
let labelsGiven = 0;

/**
 * The standard scopes a blank node's label to one reply. Never repeating one shows up a client that expects more.
 * @param {string} results
 */
function withFreshLabels(results) {
  if (!results.includes('"bnode"')) return results;
  /** @type {Map<string, string>} */
  const labels = new Map();
  return JSON.stringify(JSON.parse(results), (_, term) => {
    if (term?.type !== "bnode") return term;
    if (!labels.has(term.value)) labels.set(term.value, `b${labelsGiven++}`);
    return { type: "bnode", value: labels.get(term.value) };
  });
}

/** @param {Request} request @returns {Reply} */
function sparql({ type, parameters, body }) {
  if (type === "application/x-www-form-urlencoded")
    new URLSearchParams(body).forEach((value, name) => parameters.append(name, value));
  const update = type === "application/sparql-update" ? body : parameters.get("update");
  if (update !== null) {
    store.update(update);
    return { status: 204 };
  }
  const query = type === "application/sparql-query" ? body : parameters.get("query");
  if (query === null) return { status: 400, body: "no query" };

  const [defaults, named] = ["default-graph-uri", "named-graph-uri"].map((name) =>
    parameters.getAll(name).map((iri) => oxigraph.namedNode(iri)),
  );
  // With default graphs alone, every named graph stays in reach: temporary graphs are read that way.
  const dataset = {
    ...(defaults.length > 0 && { default_graph: defaults }),
    ...(named.length > 0 && { named_graphs: named }),
  };
  const form = query.replace(/<[^<>\s]*>|#.*|PREFIX\s+[^\s:]*:/gi, " ").match(/SELECT|ASK|CONSTRUCT|DESCRIBE/i);
  const format = /CONSTRUCT|DESCRIBE/i.test(form?.[0] ?? "") ? N_TRIPLES : JSON_RESULTS;
  const results = String(store.query(query, { ...dataset, results_format: format }));
  return { status: 200, type: format, body: format === JSON_RESULTS ? withFreshLabels(results) : results };
}

/** @param {Request} request @returns {Reply} */
function graphStore({ method, type, parameters, body }) {
  const iri = parameters.get("graph");
  if (iri === null && !parameters.has("default")) return { status: 400, body: "no graph" };
  const graph = iri === null ? oxigraph.defaultGraph() : oxigraph.namedNode(iri);
  const exists = iri === null || store.query(`ASK { GRAPH ${graph} {} }`) === true;
  const drop = () => store.update(iri === null ? "DROP SILENT DEFAULT" : `DROP SILENT GRAPH ${graph}`);

  if (method === "PUT" || method === "POST") {
    if (method === "PUT") drop();
    store.load(body, { format: type, to_graph_name: graph, base_iri: parameters.get("base") ?? undefined });
    return { status: exists ? 204 : 201 };
  }
  if (!exists) return { status: 404, body: "no such graph" };
  if (method === "GET" || method === "HEAD")
    return { status: 200, type: N_TRIPLES, body: store.dump({ format: N_TRIPLES, from_graph_name: graph }) };
  if (method !== "DELETE") return { status: 405 };
  drop();
  return { status: 204 };
}

/** @param {import("node:http").IncomingMessage} message @param {string} body @returns {Reply} */
function answer(message, body) {
  try {
    const url = new URL(message.url ?? "/", "http://127.0.0.1");
    const type = (message.headers["content-type"] ?? "").split(";")[0].trim();
    const request = { method: message.method ?? "GET", type, parameters: url.searchParams, body };
    if (url.pathname === "/sparql") return sparql(request);
    if (url.pathname === "/store") return graphStore(request);
    return { status: 404, body: "use /sparql or /store" };
  } catch (error) {
    return { status: 400, body: String(error) };
  }
}

createServer((message, response) => {
  let body = "";
  message.setEncoding("utf8");
  message.on("data", (chunk) => (body += chunk));
  message.on("end", () => {
    const reply = answer(message, body);
    response.writeHead(reply.status, { Server: "Oxigraph", "Content-Type": reply.type ?? "text/plain; charset=utf-8" });
    response.end(reply.body);
  });
}).listen(Number(process.argv[2]), "127.0.0.1");
