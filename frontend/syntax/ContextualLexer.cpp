#include "frontend/syntax/ContextualLexer.h"

#include "frontend/Diagnostics.h"
#include "frontend/Limits.h"
#include "frontend/syntax/EdgeSharingSimulator.h"
#include "frontend/syntax/XQueryScanner.h"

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
  return frames_.back().isExpression &&
         (llvm::is_contained(operandEnds, previous_) ||
          (mode == TREE && (previous_ == STAR || previous_ == DOT || previous_ == DOTS)));
}

/// A name in a tree pattern is a keyword only where no name can stand.
size_t ContextualLexer::typeOfXmlName(Range range) const {
  llvm::StringSwitch<size_t> name(source_[range]);
  if (expectsOperator())
    return name.CaseLower("and", TREE_AND)
        .CaseLower("or", TREE_OR)
        .CaseLower("contains", TREE_CONTAINS)
        .Default(XML_NAME);
  if (previous_ == TREE_CONTAINS)
    return name.CaseLower("text", TREE_TEXT).Default(XML_NAME);
  static constexpr size_t terms[] = {VARIABLE, STRING, IRI, PREFIXED_NAME};
  if (frames_.back().holdsTerms && llvm::is_contained(terms, previous_))
    return name.CaseLower("without", TREE_WITHOUT).Default(XML_NAME);
  if (source_.characterAt(skipSpace(range.end)) != '(')
    return XML_NAME;
  return name.CaseLower("not", TREE_NOT)
      .CaseLower("doc", TREE_DOC)
      .CaseLower("text", TREE_TEXT)
      .CaseLower("node", TREE_NODE)
      .CaseLower("last", TREE_LAST)
      .CaseLower("count", TREE_COUNT)
      .CaseLower("normalize-space", TREE_NORMALIZE)
      .CasesLower("contains", "starts-with", "ends-with", "matches", TREE_STRING_TEST)
      .Default(XML_NAME);
}

/// Also skips comments.
uint32_t ContextualLexer::skipSpace(uint32_t at) const {
  for (bool inComment = false; at < source_.size(); ++at) {
    const char32_t character = source_.characterAt(at);
    inComment = character == '#' || (inComment && character != '\n');
    if (!inComment && character != ' ' && character != '\t' && character != '\n')
      break;
  }
  return at;
}

/// Where the "::" ends, if the token starts with a name that one follows.
std::optional<uint32_t> ContextualLexer::endOfAxis(Range range) const {
  uint32_t at = range.begin;
  while (at < range.end && source_.characterAt(at) != ':')
    ++at;
  if (mode != TREE || frames_.back().holdsTerms || at == range.begin)
    return std::nullopt;
  at = skipSpace(at);
  return source_.characterAt(at) == ':' && source_.characterAt(at + 1) == ':' ? std::optional(at + 2)
                                                                              : std::nullopt;
}

/// Whether only node tests can follow, or what follows is one and a "|".
bool ContextualLexer::opensAlternatives(Range bracket) const {
  static constexpr size_t beforeTests[] = {SLASH, SLASHES, TREE_AXIS, TREE_WITHOUT};
  static constexpr size_t beforeConditions[] = {LBRACKET, LPAREN, TREE_AND, TREE_OR};
  if (!llvm::is_contained(beforeConditions, previous_))
    return llvm::is_contained(beforeTests, previous_);
  constexpr std::u32string_view neverInTest = U"()[]{}/\"'=<>!,";
  for (uint32_t at = skipSpace(bracket.end); at < source_.size(); at = skipSpace(at + 1)) {
    const char32_t character = source_.characterAt(at);
    if (character == '(' && source_.characterAt(skipSpace(at + 1)) == ')')
      at = skipSpace(at + 1);
    else if (character == '|' || neverInTest.find(character) != std::u32string_view::npos)
      return character == '|';
  }
  return false;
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
    else if (mode == TREE && opensAlternatives(range))
      next.setType(TREE_ALTERNATIVES);
    break;
  case XML_NAME:
  case PREFIXED_NAME:
    if (const std::optional<uint32_t> end = endOfAxis(range))
      resize(next, TREE_AXIS, *end - range.begin);
    else if (mode == TREE && next.getType() == XML_NAME)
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
    open(next, {.isExpression = frame.isExpression || frame.inClause || frame.beforeExpression,
                .holdsTerms = previous_ == TREE_DOC});
    break;
  case TREE_ALTERNATIVES:
    open(next, {});
    break;
  case LBRACKET:
    open(next, {.isExpression = mode == TREE});
    break;
  case LBRACE:
    if (previous_ == KW_XML)
      pushMode(frame.isTemplate ? TEMPLATE : TREE);
    [[fallthrough]];
  case START_TAG:
    open(next, {.isTemplate = previous_ == KW_CONSTRUCT, .holdsTerms = mode == TREE && previous_ != KW_XML});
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
