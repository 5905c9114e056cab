#include "annotations/link/Selection.h"

#include "ir/Wording.h"
#include "ir/XmlText.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SetVector.h>

namespace xrqc::annotations {
namespace {

bool holdsText(std::string_view outer, std::string_view inner) {
  return outer.begin() <= inner.begin() && inner.end() <= outer.end();
}

/// The smallest element, from the node down, that holds the text. An attribute holds its own.
Selection holderOf(const Corpus &corpus, NodeId node, std::string_view text) {
  if (corpus.kindOf(node) == StoredKind::Text)
    node = corpus.parentOf(node);
  for (NodeId child = node + 1; child < corpus.endOf(node);) {
    const std::string_view value =
        corpus.kindOf(child) == StoredKind::Element ? corpus.stringValue(child) : std::string_view();
    // A point on the border of an element is as much outside it as inside.
    const bool isOnBorder = text.empty() && node != corpus.documentNodeOf(node) &&
                            (text.begin() == value.begin() || text.end() == value.end());
    if (!value.empty() && holdsText(value, text) && !isOnBorder)
      node = child++;
    else
      child = corpus.endOf(child);
  }
  return {node, text, true};
}

NodeId commonAncestor(const Corpus &corpus, NodeId one, NodeId other) {
  while (!isWithin(corpus, other, one) || corpus.kindOf(one) == StoredKind::Text)
    one = corpus.parentOf(one);
  return one;
}

/// The byte at which that code point starts, if the text is long enough.
std::optional<size_t> byteOfPosition(std::string_view text, uint64_t position) {
  size_t at = 0;
  for (; position > 0 && at < text.size(); --position)
    for (++at; at < text.size() && (text[at] & 0xC0) == 0x80;)
      ++at;
  return position == 0 ? std::optional(at) : std::nullopt;
}

const char *pointOf(const Selection &selection) {
  if (const std::optional<size_t> at = byteOfPosition(selection.text, selection.offset.value_or(0)))
    return selection.text.data() + *at;
  throw Unresolved{"an offset of the range lies past the end of its element's text"};
}

/// Consumes the words from the text, with any run of white space standing for any other.
template <typename Iterator>
bool consumeWords(Iterator &at, Iterator end, Iterator word, Iterator wordsEnd) {
  for (; word != wordsEnd; ++word) {
    if (at == end || (*word == ' ' ? !ir::isXmlSpace(*at) : *at != *word))
      return false;
    at = *word == ' ' ? std::find_if_not(at, end, ir::isXmlSpace) : at + 1;
  }
  return true;
}

template <typename Iterator>
bool hasContext(Iterator at, Iterator end, Iterator words, Iterator wordsEnd) {
  at = std::find_if_not(at, end, ir::isXmlSpace);
  return consumeWords(at, end, words, wordsEnd);
}

std::vector<std::string_view> findWords(std::string_view text, std::string_view prefix,
                                        std::string_view exact, std::string_view suffix) {
  std::vector<std::string_view> found;
  const std::string_view firstWord = exact.substr(0, exact.find(' '));
  for (size_t at = text.find(firstWord); at != std::string_view::npos; at = text.find(firstWord, at + 1)) {
    const std::string_view before = text.substr(0, at);
    const auto *end = before.end();
    if (consumeWords(end, text.end(), exact.begin(), exact.end()) &&
        hasContext(before.rbegin(), before.rend(), prefix.rbegin(), prefix.rend()) &&
        hasContext(end, text.end(), suffix.begin(), suffix.end()))
      found.emplace_back(before.end(), end);
  }
  return found;
}

bool holdsSelection(const Corpus &corpus, const Selection &outer, const Selection &inner) {
  return isWithin(corpus, inner.node, outer.node) &&
         (!outer.isText || (holdsText(outer.text, inner.text) && (inner.isText || inner.node != outer.node)));
}

} // namespace

Selection wholeNode(const Corpus &corpus, NodeId node) {
  return {node, corpus.stringValue(node)};
}

bool isWithin(const Corpus &corpus, NodeId node, NodeId ancestor) {
  return ancestor <= node && node < corpus.endOf(ancestor);
}

NodeId htmlBodyOf(const Corpus &corpus, NodeId document) {
  const NodeId html = corpus.childNamed(document, "html");
  return html == noNode ? noNode : corpus.childNamed(html, "body");
}

Selections selectQuote(const Corpus &corpus, const Selection &scope, std::string_view prefix,
                       std::string_view exact, std::string_view suffix) {
  if (exact.empty())
    throw Unresolved{"the quote is empty"};
  const std::string_view text = scope.text;
  std::vector<std::string_view> found;
  for (size_t at = text.find(exact); at != std::string_view::npos; at = text.find(exact, at + 1))
    if (text.substr(0, at).ends_with(prefix) && text.substr(at + exact.size()).starts_with(suffix))
      found.push_back(text.substr(at, exact.size()));
  if (const std::string words = ir::normalizeSpace(exact); found.empty() && !words.empty())
    found = findWords(text, ir::normalizeSpace(prefix), words, ir::normalizeSpace(suffix));
  if (found.empty())
    throw Unresolved{"the quote " + ir::quote(exact) + " does not occur" +
                     (text.find(exact) == std::string_view::npos ? "" : " with its prefix and suffix")};
  Selections selections;
  selections.reserve(found.size());
  for (const std::string_view each : found)
    selections.push_back(holderOf(corpus, scope.node, each));
  return selections;
}

Selections selectPositions(const Corpus &corpus, const Selection &scope, uint64_t start, uint64_t end) {
  const std::string positions = "the positions " + std::to_string(start) + " to " + std::to_string(end);
  if (end < start)
    throw Unresolved{positions + " run backwards"};
  std::vector<Selection> origins = {scope};
  // In a web page, some tools count from the start, and others from the body.
  if (corpus.kindOf(scope.node) == StoredKind::Document)
    if (const NodeId body = htmlBodyOf(corpus, scope.node); body != noNode)
      origins.push_back(wholeNode(corpus, body));
  Selections selections;
  for (const Selection &origin : origins)
    if (const std::optional<size_t> last = byteOfPosition(origin.text, end)) {
      const size_t first = byteOfPosition(origin.text, start).value_or(0);
      selections.push_back(holderOf(corpus, origin.node, origin.text.substr(first, *last - first)));
    }
  if (selections.empty())
    throw Unresolved{positions + " lie past the end of the text"};
  return selections;
}

Selection selectRange(const Corpus &corpus, const Selection &start, const Selection &end) {
  if (corpus.kindOf(start.node) == StoredKind::Attribute || corpus.kindOf(end.node) == StoredKind::Attribute)
    throw Unresolved{"the range starts or ends in an attribute"};
  const char *first = pointOf(start), *last = pointOf(end);
  const bool startsInText = start.isText || start.offset;
  if (last < first || (!startsInText && !end.isText && !end.offset && end.node < start.node))
    throw Unresolved{"the range ends before it starts"};
  const std::string_view text(first, last);
  const NodeId around = commonAncestor(corpus, start.node, end.node);
  if (text.empty())
    return {around, text, true};
  const Selection holder = holderOf(corpus, around, text);
  // A range from an element holds that element, and not only its text.
  return startsInText ? holder : Selection{commonAncestor(corpus, start.node, holder.node), text, true};
}

Selections agreeing(const Corpus &corpus, const Selections &some, const Selections &others) {
  Selections common;
  for (const Selection &one : some)
    for (const Selection &other : others) {
      if (holdsSelection(corpus, one, other))
        common.push_back(other);
      else if (holdsSelection(corpus, other, one))
        common.push_back(one);
    }
  return common;
}

NodeId onlyNode(const Corpus &corpus, const Selections &selections) {
  llvm::SmallSetVector<NodeId, 2> nodes;
  for (const Selection &selection : selections)
    nodes.insert(selection.node);
  auto fragmentOf = [&](NodeId node) {
    return corpus.uriOf(node).substr(corpus.documentUri(corpus.documentOf(node)).size());
  };
  if (nodes.size() > 1)
    throw Unresolved{"it fits " + std::to_string(nodes.size()) + " nodes, " +
                         (nodes.size() > 2 ? "first " : "") + fragmentOf(nodes[0]) + " and " +
                         fragmentOf(nodes[1]),
                     Unresolved::Kind::Ambiguous};
  if (corpus.countWithUriOf(nodes[0]) > 1)
    throw Unresolved{"several nodes have the URI " + fragmentOf(nodes[0]) + ", since an ID is repeated",
                     Unresolved::Kind::Ambiguous};
  return nodes[0];
}

} // namespace xrqc::annotations
