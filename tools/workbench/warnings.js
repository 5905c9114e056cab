import { byId, element } from "./dom.js";

/**
 * Lists the warnings of a run above its answer, each once.
 * @param {Response} reply
 */
export function showWarningsOf(reply) {
  const list = byId("warnings");
  /** @type {string[]} */
  const messages = JSON.parse(`[${reply.headers.get("XRQC-Warning") ?? ""}]`);
  for (const text of messages.map((message) => `Warning: ${message}`))
    if (![...list.children].some((item) => item.textContent === text)) list.append(element("li", "", text));
}

export function clearWarnings() {
  byId("warnings").replaceChildren();
}
