import { call, Latest } from "./api.js";
import { button, byId, element } from "./dom.js";
import { CodeMirror } from "./highlight.js";

/**
 * @typedef {{isError: boolean, line: number, column: number, length: number, message: string,
 *   notes: string[]}} Diagnostic
 */

const typingPause = 300;

const editor = CodeMirror(byId("editor"), {
  mode: "xrq",
  theme: "xrqc",
  lineNumbers: true,
  matchBrackets: true,
  screenReaderLabel: "Query",
  // The tab key moves the focus, as everywhere else.
  extraKeys: { "Ctrl-/": "toggleComment", "Cmd-/": "toggleComment", Tab: false, "Shift-Tab": false },
});

const checks = new Latest();
let timer = 0;

/** @returns {string} */
export function queryText() {
  return editor.getValue();
}

/** @param {string} text */
export function setQueryText(text) {
  editor.setValue(text.trimEnd());
}

/**
 * The server counts characters, and the editor UTF-16 units.
 * @param {Diagnostic} diagnostic
 */
function rangeOf(diagnostic) {
  const line = Math.min(diagnostic.line - 1, editor.lastLine());
  const characters = [...editor.getLine(line)];
  const start = Math.max(0, Math.min(diagnostic.column, characters.length) - 1);
  return [start, start + Math.max(1, diagnostic.length)].map((count) => ({
    line,
    ch: characters.slice(0, count).join("").length,
  }));
}

/** @param {Diagnostic} diagnostic */
function mark(diagnostic) {
  const [from, to] = rangeOf(diagnostic);
  const severity = diagnostic.isError ? "error" : "warning";
  const message = [diagnostic.message, ...diagnostic.notes].join(" — ");
  editor.markText(from, to, { className: `marked-${severity}`, attributes: { title: message } });
  const select = () => {
    editor.setSelection(from, to);
    editor.focus();
  };
  const place = element("code", "", `${diagnostic.line}:${diagnostic.column}`);
  return element("li", severity, button("", select, place, message));
}

async function check() {
  const signal = checks.next();
  const query = queryText();
  /** @type {Diagnostic[]} */
  let diagnostics = [];
  // Running the query reports a server that fails or refuses.
  if (query.trim()) ({ diagnostics } = await call("check", { query }, signal).catch(() => ({ diagnostics })));
  if (signal.aborted) return;
  for (const old of editor.getAllMarks()) old.clear();
  byId("diagnostics").replaceChildren(...diagnostics.map(mark));
}

editor.on("changes", () => {
  checks.abort();
  clearTimeout(timer);
  timer = window.setTimeout(check, typingPause);
});

new ResizeObserver(() => editor.refresh()).observe(byId("editor"));
