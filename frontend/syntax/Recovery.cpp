#include "frontend/syntax/SyntaxError.h"

namespace xrqc::frontend {
namespace {

class Recovery {
public:
  using P = grammar::XrqParser;

  Recovery(const SyntaxError &error, const std::vector<antlr4::Token *> &tokens)
      : tokens_(tokens), found_(error.found->getTokenIndex()) {}

  bool hideStatementAround(const antlr4::ParserRuleContext *context) {
    if (!bracesBalance())
      return false;
    for (; context; context = static_cast<const antlr4::ParserRuleContext *>(context->parent)) {
      const size_t start = context->start->getTokenIndex();
      switch (context->getRuleIndex()) {
      case P::RuleGroup:
      case P::RuleConstructTemplate:
        if (start < found_)
          return hidePattern(found_);
        break;
      case P::RuleTriples:
      case P::RuleElement:
      case P::RuleXmlTemplate:
        return hidePattern(start);
      case P::RuleAtom:
        return hideAtom(start);
      case P::RuleSelectQuery:
        return replaceColumns(start + 1);
      default:
        break;
      }
    }
    return false;
  }

private:
  size_t typeAt(size_t index) const { return tokens_[index]->getType(); }
  bool isEnd(size_t index) const { return index + 1 >= tokens_.size(); }
  int change(size_t index, size_t opening, size_t closing) const {
    return (typeAt(index) == opening) - (typeAt(index) == closing);
  }

  bool bracesBalance() const {
    int depth = 0;
    for (size_t at = 0; !isEnd(at); ++at)
      depth += change(at, P::LBRACE, P::RBRACE);
    return depth == 0;
  }

  bool hideRange(size_t begin, size_t end) {
    std::for_each(tokens_.begin() + begin, tokens_.begin() + end, hide);
    return begin < end;
  }

  /// Up to the next dot, keyword or closing brace of the same group.
  bool hidePattern(size_t start) {
    static constexpr size_t stops[] = {P::DOT,        P::RBRACE,   P::KW_XML,         P::KW_FILTER,
                                       P::KW_BIND,    P::KW_MINUS, P::KW_OPTIONAL,    P::KW_VALUES,
                                       P::KW_SERVICE, P::KW_GRAPH, P::KW_XQUERYFILTER};
    size_t end = start;
    for (int depth = 0; !isEnd(end); depth += change(end++, P::LBRACE, P::RBRACE))
      if (depth <= 0 && end >= found_ && llvm::is_contained(stops, typeAt(end)) &&
          (end > start || typeAt(end) == P::RBRACE))
        break;
    size_t before = start - 1;
    while (tokens_[before]->getChannel() != antlr4::Token::DEFAULT_CHANNEL)
      --before;
    const bool dotIsNeeded = typeAt(before) != P::LBRACE && typeAt(before) != P::DOT;
    return hideRange(start, end + (typeAt(end) == P::DOT && !dotIsNeeded));
  }

  /// With the comma after it.
  bool hideAtom(size_t start) {
    int depth = 0;
    for (size_t at = start; !isEnd(at); ++at) {
      depth += change(at, P::LBRACE, P::RBRACE) + change(at, P::LPAREN, P::RPAREN);
      if (depth == 0 && at >= found_ && typeAt(at) == P::COMMA)
        return hideRange(start, at + 1);
    }
    return false;
  }

  /// With "*".
  bool replaceColumns(size_t first) {
    size_t end = first;
    while (!isEnd(end) && typeAt(end) != P::KW_WHERE && typeAt(end) != P::KW_FROM && typeAt(end) != P::LBRACE)
      ++end;
    if (end <= found_ || isEnd(end))
      return false;
    static_cast<antlr4::CommonToken *>(tokens_[end - 1])->setType(P::STAR);
    hideRange(first, end - 1);
    return true;
  }

  const std::vector<antlr4::Token *> &tokens_;
  size_t found_;
};

} // namespace

void hide(antlr4::Token *token) {
  static_cast<antlr4::CommonToken *>(token)->setChannel(antlr4::Token::HIDDEN_CHANNEL);
}

bool hideStatement(const SyntaxError &error, const std::vector<antlr4::Token *> &tokens) {
  return Recovery(error, tokens).hideStatementAround(error.context);
}

} // namespace xrqc::frontend
