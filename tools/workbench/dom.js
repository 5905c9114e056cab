// Everything on the page is built from elements and text nodes, so that data can never become markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/**
 * @param {string} className
 * @param {() => unknown} action
 * @param {...(Node | string)} children
 */
export function button(className, action, ...children) {
  const node = element("button", className, ...children);
  node.addEventListener("click", action);
  return node;
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {number} amount */
export function formatNumber(amount) {
  return amount.toLocaleString("en", { maximumSignificantDigits: amount < 100 ? 2 : 15 });
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {unknown} error */
export function failure(error) {
  return element("pre", "failure", error instanceof Error ? error.message : String(error));
}

/**
 * One of several panes that stand side by side.
 * @param {string} title
 * @param {...(Node | string)} content
 */
export function pane(title, ...content) {
  return element("div", "pane", element("h2", "", title), element("div", "scroller", ...content));
}
