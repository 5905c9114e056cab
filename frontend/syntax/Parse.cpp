#include "frontend/syntax/Parse.h"

#include "frontend/syntax/AstBuilder.h"
#include "frontend/syntax/SyntaxError.h"

namespace xrqc::frontend {
namespace {

/// Keeps lexing linear: text such as "a.a.a.…" makes the lexer look to its end for every token.
class BoundedInput : public antlr4::ANTLRInputStream {
public:
  explicit BoundedInput(const SourceText &source)
      : ANTLRInputStream(source.text().data(), source.text().size()),
        budget_(1'000'000 + 4 * size_t{source.size()}) {}

  void consume() override {
    if (--budget_ == 0)
      throw Problem{{}, "this text does not look like a query"};
    ANTLRInputStream::consume();
  }

private:
  size_t budget_;
};

/// Throws a SyntaxError at the first token that does not fit.
class StopAtError : public antlr4::DefaultErrorStrategy {
public:
  /// The parser calls this before each choice. By the time it fails it has left optional parts behind, so
  /// what they would have taken is known only from here.
  void sync(antlr4::Parser *parser) override {
    if (parser->getCurrentToken() != token_)
      states_.clear();
    token_ = parser->getCurrentToken();
    states_.push_back(parser->getState());
  }

  void reset(antlr4::Parser *) override { token_ = nullptr; }
  void reportError(antlr4::Parser *, const antlr4::RecognitionException &) override {}
  void recover(antlr4::Parser *parser, std::exception_ptr) override { fail(*parser); }
  antlr4::Token *recoverInline(antlr4::Parser *parser) override { fail(*parser); }

private:
  [[noreturn]] void fail(antlr4::Parser &parser) {
    sync(&parser);
    const antlr4::atn::ATN &automaton = parser.getATN();
    antlr4::misc::IntervalSet expected = parser.getExpectedTokens();
    for (size_t state : states_)
      expected.addAll(automaton.nextTokens(automaton.states[state]));
    expected.remove(antlr4::Token::EPSILON);
    throw SyntaxError{token_, parser.getTokenStream()->LT(-1), std::move(expected), parser.getContext()};
  }

  antlr4::Token *token_ = nullptr;
  std::vector<size_t> states_;
};

class Reader {
public:
  Reader(const SourceText &source, Diagnostics &diagnostics)
      : source_(source), diagnostics_(diagnostics), input_(source), lexer_(&input_, source), stream_(&lexer_),
        parser_(&stream_) {
    parser_.removeErrorListeners();
    parser_.setErrorHandler(std::make_shared<StopAtError>());
    stream_.fill();
    for (antlr4::Token *token : stream_.getTokens()) {
      if (std::optional<Problem> problem = describeOddSpace(*token, source)) {
        diagnostics.error(std::move(*problem));
        hide(token);
      }
    }
  }

  /// Parses again after each error, without the statement that held it. Null if that leads nowhere.
  template <typename Context>
  Context *read(Context *(grammar::XrqParser::*rule)()) {
    while (true) {
      try {
        parser_.reset();
        return (parser_.*rule)();
      } catch (const SyntaxError &error) {
        if (!recover(error))
          return nullptr;
      }
    }
  }

  bool isWhole() const { return !lastError_; }

private:
  /// An error right behind what was left out most likely is, unless that ended in a dot.
  bool isEffectOfRecovery(const SyntaxError &error) const {
    if (!lastError_)
      return false;
    const size_t index = error.found->getTokenIndex();
    return index <= *lastError_ || (error.previous->getTokenIndex() < *lastError_ &&
                                    stream_.get(index - 1)->getType() != grammar::XrqParser::DOT);
  }

  bool recover(const SyntaxError &error) {
    if (std::optional<Problem> refusal = describeRefusal(error, source_)) {
      diagnostics_.error(std::move(*refusal));
      return false;
    }
    if (isEffectOfRecovery(error))
      return false;
    lastError_ = error.found->getTokenIndex();
    diagnostics_.error(describe(error, parser_, source_));
    return hideStatement(error, stream_.getTokens());
  }

  const SourceText &source_;
  Diagnostics &diagnostics_;
  BoundedInput input_;
  ContextualLexer lexer_;
  antlr4::CommonTokenStream stream_;
  grammar::XrqParser parser_;
  std::optional<size_t> lastError_;
};

} // namespace

Parsed parseQuery(const SourceText &source, Diagnostics &diagnostics) {
  Reader reader(source, diagnostics);
  if (auto *query = reader.read(&grammar::XrqParser::query))
    return {AstBuilder(source, diagnostics).build(query), reader.isWhole()};
  return {};
}

std::optional<Node> parseConstant(const SourceText &source, Diagnostics &diagnostics) {
  Reader reader(source, diagnostics);
  if (auto *parameter = reader.read(&grammar::XrqParser::parameter))
    return AstBuilder(source, diagnostics).build(parameter->constant());
  return std::nullopt;
}

} // namespace xrqc::frontend
