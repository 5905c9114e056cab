#pragma once

#include "frontend/SourceText.h"
#include "grammar/XrqLexer.h"

#include <llvm/ADT/StringMap.h>

namespace xrqc::frontend {

inline Range rangeOf(const antlr4::Token *token) {
  return {static_cast<uint32_t>(token->getStartIndex()), static_cast<uint32_t>(token->getStopIndex() + 1)};
}

/// The generated lexer, with the decisions that depend on the tokens before. Past the limits on tokens and
/// nesting it throws a Problem, so that the parser never recurses deeply.
class ContextualLexer : public grammar::XrqLexer {
public:
  ContextualLexer(antlr4::CharStream *input, const SourceText &source);

  std::unique_ptr<antlr4::Token> nextToken() override;

private:
  /// The inside of a pair of brackets.
  struct Frame {
    bool isExpression = false;
    bool isTemplate = false;
    /// In a tree pattern, the bindings and `doc(…)`: there "a::b" is a prefixed name, and no axis.
    bool holdsTerms = false;
    /// After SELECT, BY or HAVING, every round bracket holds an expression; after FILTER or BIND, the next.
    bool inClause = false, beforeExpression = false;
  };

  bool expectsOperator() const;
  size_t typeOfXmlName(Range range) const;
  uint32_t skipSpace(uint32_t at) const;
  std::optional<uint32_t> endOfAxis(Range range) const;
  bool opensAlternatives(Range bracket) const;
  void reinterpret(antlr4::CommonToken &token);
  void resize(antlr4::CommonToken &token, size_t tokenType, size_t length);
  void track(const antlr4::Token &token);
  void open(const antlr4::Token &token, Frame frame);

  const SourceText &source_;
  llvm::StringMap<size_t> keywords_;
  std::vector<Frame> frames_{1};
  size_t previous_ = antlr4::Token::INVALID_TYPE;
  size_t count_ = 0;
};

} // namespace xrqc::frontend
