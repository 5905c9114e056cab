import { element } from "./dom.js";

/** @type {any} */
export const CodeMirror = Reflect.get(window, "CodeMirror");

const keywords = new RegExp(
  "^(?:base|prefix|select|distinct|reduced|all|construct|ask|describe|from|named|graph|where|" +
  "xml|optional|union|minus|filter|xqueryfilter|" +
    "bind|as|values|undef|service|silent|not|in|exists|group|by|having|order|asc|desc|limit|offset|true|false|a)$",
  "i",
);

/** @type {[RegExp, string | null][]} */
const commonTokens = [
  [/^#.*/, "comment"],
  [/^[?$][\p{L}\p{N}_]+/u, "variable-2"],
  [/^<[^\s<>"{}|^`]*>/, "atom"],
  [/^\d+(?:\.\d+)?(?:e[+-]?\d+)?/i, "number"],
];

/**
 * `quote` closes the string that is open. `depth` counts the braces of an XML pattern, whose bindings are at 2.
 * @typedef {{quote: string, depth: number, afterXml: boolean}} State
 */

/**
 * @param {any} stream
 * @param {State} state
 */
function readString(stream, state) {
  let isClosed = false;
  while (!isClosed && !stream.eol()) {
    isClosed = stream.match(state.quote);
    if (!isClosed && stream.next() === "\\") stream.next();
  }
  if (isClosed || state.quote.length === 1) state.quote = "";
  return "string";
}

/**
 * @param {any} stream
 * @param {State} state
 */
function readWord(stream, state) {
  if (state.depth > 0) {
    const isCall = stream.match(/^\s*\(/, false);
    if (state.depth > 1 || isCall) return "builtin";
    if (/^(?:and|or)$/.test(stream.current()) && stream.match(/^\s+[^\s{[/=}]/, false)) return "keyword";
    return stream.current().startsWith("@") ? "attribute" : "tag";
  }
  const word = stream.current();
  state.afterXml = word.toLowerCase() === "xml";
  if (word.includes(":")) return "atom";
  return keywords.test(word) ? "keyword" : word.startsWith("@") ? "meta" : "builtin";
}

/**
 * @param {any} stream
 * @param {State} state
 */
function readToken(stream, state) {
  if (state.quote) return readString(stream, state);
  if (stream.eatSpace()) return null;
  for (const [pattern, style] of commonTokens) if (stream.match(pattern)) return style;
  if (stream.match(/^(?:"""|'''|"|')/)) {
    state.quote = stream.current();
    return readString(stream, state);
  }
  if (stream.match(/^@?[\p{L}_:](?:[\p{L}\p{N}_:-]|\.(?=[\p{L}\p{N}]))*/u)) return readWord(stream, state);
  const sign = stream.next();
  if (sign === "{" && (state.depth > 0 || state.afterXml)) state.depth += 1;
  if (sign === "}" && state.depth > 0) state.depth -= 1;
  state.afterXml = false;
  return null;
}

CodeMirror.defineMode("xrq", () => ({
  startState: () => ({ quote: "", depth: 0, afterXml: false }),
  token: readToken,
  lineComment: "#",
}));

/**
 * Highlights the pieces as one text, and returns an element for each.
 * @param {string[]} pieces
 * @param {string} mode
 */
export function highlightPieces(pieces, mode) {
  const parts = pieces.map(() => element("span", ""));
  let index = 0;
  let room = pieces[0].length;
  /** @type {(token: string, style?: string) => void} */
  const add = (token, style) => {
    while (token) {
      while (room === 0) room = pieces[++index].length;
      const text = token.slice(0, room);
      parts[index].append(style ? element("span", style.replace(/(^| )/g, "$1cm-"), text) : text);
      room -= text.length;
      token = token.slice(text.length);
    }
  };
  CodeMirror.runMode(pieces.join(""), mode, add);
  return parts;
}

/**
 * @param {string} text
 * @param {string} mode
 */
export function code(text, mode) {
  return element("pre", "code", ...highlightPieces([text], mode));
}
