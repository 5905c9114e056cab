import { showWarningsOf } from "./warnings.js";

/**
 * @typedef {{kind: "iri" | "blank" | "literal", text: string, language: string, datatype: string}} Term
 * @typedef {{query: string, strategy: string}} Question
 */

/**
 * Rejects with the server's message, and if the reply breaks off.
 * @param {string} path
 * @param {Record<string, string>} parameters
 * @param {AbortSignal} [signal]
 * @param {string} [accept]
 */
export async function fetchWhole(path, parameters, signal, accept = "application/json") {
  const body = new URLSearchParams(parameters);
  const reply = await fetch(path, { method: "POST", body, signal, headers: { accept } }).catch(() => {
    throw new Error("The server does not answer.");
  });
  if (!reply.ok) throw new Error(await reply.text());
  showWarningsOf(reply);
  return reply.blob().catch(() => {
    throw new Error("The answer broke off before it was complete.");
  });
}

/**
 * @param {string} name
 * @param {Record<string, string>} [parameters]
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export async function call(name, parameters = {}, signal = undefined) {
  const text = await (await fetchWhole(`api/${name}`, parameters, signal)).text();
  signal?.throwIfAborted();
  return JSON.parse(text);
}

/** Of several requests for one place on the page, only the newest counts. Aborting stops the server's work too. */
export class Latest {
  #controller = new AbortController();

  abort() {
    this.#controller.abort();
  }

  next() {
    this.abort();
    this.#controller = new AbortController();
    return this.#controller.signal;
  }
}
