#include "frontend/syntax/Parse.h"

#include "frontend/syntax/AstBuilder.h"

namespace xrqc::frontend {
namespace {

class Reader {
public:
  Reader(const SourceText &source, Diagnostics &diagnostics)
      : source_(source), diagnostics_(diagnostics), input_(source.text().data(), source.text().size()),
        lexer_(&input_, source), tokens_(&lexer_), parser_(&tokens_) {
    tokens_.fill();
    parser_.removeErrorListeners();
    parser_.setErrorHandler(std::make_shared<antlr4::BailErrorStrategy>());
  }

  template <typename Context>
  Context *read(Context *(grammar::XrqParser::*rule)()) {
    try {
      return (parser_.*rule)();
    } catch (const antlr4::ParseCancellationException &) {
      const Range range = rangeOf(parser_.getCurrentToken());
      diagnostics_.error({range, "unexpected " + quote(source_[range])});
      return nullptr;
    }
  }

private:
  const SourceText &source_;
  Diagnostics &diagnostics_;
  antlr4::ANTLRInputStream input_;
  ContextualLexer lexer_;
  antlr4::CommonTokenStream tokens_;
  grammar::XrqParser parser_;
};

} // namespace

Parsed parseQuery(const SourceText &source, Diagnostics &diagnostics) {
  Reader reader(source, diagnostics);
  if (auto *query = reader.read(&grammar::XrqParser::query))
    return {AstBuilder(source, diagnostics).build(query)};
  return {};
}

std::optional<Node> parseConstant(const SourceText &source, Diagnostics &diagnostics) {
  Reader reader(source, diagnostics);
  if (auto *parameter = reader.read(&grammar::XrqParser::parameter))
    return AstBuilder(source, diagnostics).build(parameter->constant());
  return std::nullopt;
}

} // namespace xrqc::frontend
