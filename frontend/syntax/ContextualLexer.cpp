#include "frontend/syntax/ContextualLexer.h"

#include "frontend/Diagnostics.h"
#include "frontend/Limits.h"
#include "frontend/syntax/EdgeSharingSimulator.h"
#include "frontend/syntax/XQueryScanner.h"
#include "ir/Views.h"

#include <llvm/ADT/StringSwitch.h>

namespace xrqc::frontend {

ContextualLexer::ContextualLexer(antlr4::CharStream *input, const SourceText &source)
    : XrqLexer(input), source_(source) {
  removeErrorListeners();
  // The generated lexer deletes whichever simulator it ends up with.
  const std::unique_ptr<antlr4::atn::LexerATNSimulator> plain(
      getInterpreter<antlr4::atn::LexerATNSimulator>());
  _interpreter =
      new EdgeSharingSimulator(this, plain->atn, plain->_decisionToDFA, plain->getSharedContextCache());
  const antlr4::dfa::Vocabulary &vocabulary = XrqLexer::getVocabulary();
  for (size_t each = 1; each <= vocabulary.getMaxTokenType(); ++each)
    if (const std::string name = vocabulary.getSymbolicName(each); name.starts_with("KW_"))
      keywords_[name.substr(3)] = each;
}

std::unique_ptr<antlr4::Token> ContextualLexer::nextToken() {
  std::unique_ptr<antlr4::Token> next = XrqLexer::nextToken();
  if (++count_ > limits::tokens)
    throw Problem{rangeOf(next.get()),
                  "the query is longer than the limit of " + std::to_string(limits::tokens) + " tokens",
                  "put long lists into an RDF file, and join with that"};
  reinterpret(static_cast<antlr4::CommonToken &>(*next));
  track(*next);
  previous_ = next->getType();
  return next;
}

bool ContextualLexer::expectsOperator() const {
  static constexpr size_t operandEnds[] = {VARIABLE, IRI,     PREFIXED_NAME, XML_NAME, STRING,
                                           LANGUAGE, INTEGER, DECIMAL,       DOUBLE,   KW_TRUE,
                                           KW_FALSE, RPAREN,  RBRACKET,      RBRACE};
  return frames_.back().isExpression && (llvm::is_contained(operandEnds, previous_) ||
                                         (mode == TREE && (previous_ == STAR || previous_ == DOT)));
}

/// A name in a tree pattern is a keyword only where no name can stand.
size_t ContextualLexer::typeOfXmlName(Range range) const {
  llvm::StringSwitch<size_t> name(source_[range]);
  if (expectsOperator())
    return name.CaseLower("and", TREE_AND).CaseLower("or", TREE_OR).Default(XML_NAME);
  if (!ir::startsWith(llvm::StringRef(source_[{range.end, source_.size()}]).ltrim(), "("))
    return XML_NAME;
  return name.CaseLower("not", TREE_NOT)
      .CaseLower("doc", TREE_DOC)
      .CaseLower("text", TREE_TEXT)
      .CasesLower("contains", "starts-with", TREE_STRING_TEST)
      .Default(XML_NAME);
}

void ContextualLexer::reinterpret(antlr4::CommonToken &next) {
  const Range range = rangeOf(&next);
  const std::string_view spelling = source_[range];
  switch (next.getType()) {
  case WORD:
    if (const size_t keyword = keywords_.lookup(llvm::StringRef(spelling).upper()))
      next.setType(keyword);
    break;
  case LPAREN:
    if (previous_ == KW_XQUERYFILTER)
      resize(next, XQUERY, scanXQuery(source_, range.begin).end - range.begin);
    break;
  case XML_NAME:
    if (mode == TREE)
      next.setType(typeOfXmlName(range));
    break;
  case IRI:
    if (expectsOperator())
      resize(next, COMPARISON, spelling.starts_with("<=") ? 2 : 1);
    break;
  case INTEGER:
  case DECIMAL:
  case DOUBLE:
    if (mode != TREE && expectsOperator() && (spelling[0] == '+' || spelling[0] == '-'))
      resize(next, spelling[0] == '+' ? PLUS : MINUS, 1);
    break;
  default:
    break;
  }
}

void ContextualLexer::resize(antlr4::CommonToken &next, size_t tokenType, size_t length) {
  next.setType(tokenType);
  next.setStopIndex(next.getStartIndex() + length - 1);
  _input->seek(next.getStartIndex() + length);
  hitEOF = false;
}

void ContextualLexer::track(const antlr4::Token &next) {
  Frame &frame = frames_.back();
  switch (next.getType()) {
  case KW_SELECT:
  case KW_BY:
  case KW_HAVING:
  case KW_VALUES:
    frame.inClause = next.getType() != KW_VALUES;
    break;
  case KW_FILTER:
  case KW_BIND:
    frame.beforeExpression = true;
    break;
  case LPAREN:
    open(next, {.isExpression = frame.isExpression || frame.inClause || frame.beforeExpression});
    break;
  case LBRACKET:
    open(next, {.isExpression = mode == TREE});
    break;
  case LBRACE:
    if (previous_ == KW_XML)
      pushMode(frame.isTemplate ? TEMPLATE : TREE);
    [[fallthrough]];
  case START_TAG:
    open(next, {.isTemplate = previous_ == KW_CONSTRUCT});
    break;
  case RPAREN:
  case RBRACKET:
  case RBRACE:
  case END_TAG:
  case EMPTY_TAG_END:
    if (frames_.size() > 1)
      frames_.pop_back();
    break;
  default:
    break;
  }
}

void ContextualLexer::open(const antlr4::Token &bracket, Frame frame) {
  if (frames_.size() > limits::nesting)
    throw Problem{rangeOf(&bracket),
                  "the query nests deeper than the limit of " + std::to_string(limits::nesting) + " levels"};
  frames_.back().beforeExpression = false;
  frames_.push_back(frame);
}

} // namespace xrqc::frontend
