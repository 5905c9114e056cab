#pragma once

#include "frontend/Diagnostics.h"
#include "frontend/syntax/ContextualLexer.h"
#include "grammar/XrqParser.h"

namespace xrqc::frontend {

/// Where the parser could not go on.
struct SyntaxError {
  antlr4::Token *found;
  /// Null at the start.
  antlr4::Token *previous;
  antlr4::misc::IntervalSet expected;
  /// The innermost rule.
  antlr4::ParserRuleContext *context;

  bool expects(size_t type) const { return expected.contains(type); }
  bool follows(size_t type) const { return previous && previous->getType() == type; }
};

/// The error in the user's words, with a hint if it looks like a common slip.
Problem describe(const SyntaxError &error, grammar::XrqParser &parser, const SourceText &source);

/// The message for a part of SPARQL that XRQ lacks, if the error is at its keyword.
std::optional<Problem> describeRefusal(const SyntaxError &error, const SourceText &source);

/// The message for a space that only looks like one, if the token is such.
std::optional<Problem> describeOddSpace(const antlr4::Token &token, const SourceText &source);

/// Takes the statement with the error out of the tokens, so that another parse can find further errors.
/// Returns false if it is not clear what that statement is.
bool hideStatement(const SyntaxError &error, const std::vector<antlr4::Token *> &tokens);
void hide(antlr4::Token *token);

} // namespace xrqc::frontend
