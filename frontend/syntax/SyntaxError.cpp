#include "frontend/syntax/SyntaxError.h"

#include "ir/Escaping.h"
#include "ir/Views.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>

namespace xrqc::frontend {
namespace {

using Parser = grammar::XrqParser;

struct OddCharacter {
  char32_t first, last;
  const char *name;
  /// What was meant; null for a space or for nothing.
  const char *plain;
};

/// What word processors and web pages put into a query that is copied from them.
constexpr OddCharacter oddCharacters[] = {
    {0x00A0, 0x00A0, "no-break space", nullptr},
    {0x202F, 0x202F, "narrow no-break space", nullptr},
    {0x2000, 0x200A, "typographic space", nullptr},
    {0x3000, 0x3000, "ideographic space", nullptr},
    {0x200B, 0x200B, "zero-width space", nullptr},
    {0xFEFF, 0xFEFF, "byte-order mark", nullptr},
    {0x00AD, 0x00AD, "soft hyphen", nullptr},
    {0x2018, 0x201B, "curly quote", "a straight quote, '"},
    {0x201C, 0x201F, "curly quote", "a straight quote, \""},
    {0x00AB, 0x00AB, "angle quote", "a straight quote, \""},
    {0x00BB, 0x00BB, "angle quote", "a straight quote, \""},
    {0x2010, 0x2015, "dash", "a hyphen, -"},
    {0x2212, 0x2212, "minus sign", "a hyphen, -"},
};

const OddCharacter *findOdd(char32_t character) {
  for (const OddCharacter &odd : oddCharacters)
    if (odd.first <= character && character <= odd.last)
      return &odd;
  return nullptr;
}

Problem describeOdd(const OddCharacter &odd, Range range, const SourceText &source) {
  return {range,
          "unexpected " + std::string(odd.name) + " (" +
              ir::formatCodePoint(source.characterAt(range.begin)) + ")",
          odd.plain ? "write " + std::string(odd.plain) : "delete it, or write a plain space"};
}

std::string listOf(const std::vector<std::string> &items) {
  if (items.size() < 2)
    return llvm::join(items, "");
  return llvm::join(ir::viewOf(items).drop_back(), ", ") + " or " + items.back();
}

class Describer {
public:
  Describer(const SyntaxError &error, Parser &parser, const SourceText &source)
      : error_(error), parser_(parser), source_(source), type_(error.found->getType()),
        range_(rangeOf(error.found)), text_(source[range_]) {}

  Problem describe() const {
    if (type_ == Parser::UNEXPECTED)
      if (std::optional<Problem> problem = badCharacter())
        return *problem;
    if (error_.follows(Parser::WORD)) {
      const Range word = rangeOf(error_.previous);
      return {word, quote(source_[word]) + " is neither a keyword nor the call of a function",
              wordHint(source_[word], false)};
    }
    if (type_ == antlr4::Token::EOF) {
      const uint32_t end = error_.previous ? rangeOf(error_.previous).end : 0;
      return {{end, end}, "expected " + expectation() + ", but the query ends", unclosedHint()};
    }
    return {range_, "expected " + expectation() + ", found " + quote(text_),
            isInside(Parser::RuleTreePattern) ? treeHint() : hint()};
  }

private:
  bool isInside(size_t rule) const {
    for (antlr4::tree::ParseTree *each = error_.context; each; each = each->parent)
      if (static_cast<antlr4::RuleContext *>(each)->getRuleIndex() == rule)
        return true;
    return false;
  }

  std::optional<Problem> badCharacter() const {
    const char32_t character = source_.characterAt(range_.begin);
    if (const OddCharacter *odd = findOdd(character))
      return describeOdd(*odd, range_, source_);
    if (character == '"' || character == '\'')
      return Problem{range_, "this string does not end on its line",
                     "close it; a string of several lines goes between triple quotes"};
    if (error_.expects(Parser::CHARACTERS))
      return Problem{range_, quote(text_) + " cannot stand here in XML text",
                     character == '&'   ? "write &amp;"
                     : character == '<' ? "write &lt;, or check the tag"
                                        : "write }} for a brace, or close the element first"};
    if (character < ' ' || character > '~')
      return Problem{range_, "unexpected character " + ir::formatCodePoint(character)};
    return std::nullopt;
  }

  const antlr4::misc::IntervalSet &firstOf(size_t rule) const {
    const antlr4::atn::ATN &automaton = parser_.getATN();
    return automaton.nextTokens(automaton.ruleToStartState[rule]);
  }

  /// The expected tokens, with all that can start some construct called by its name.
  std::string expectation() const {
    static constexpr std::pair<size_t, const char *> constructs[] = {
        {Parser::RuleExpression, "an expression"},
        {Parser::RuleConstraint, "an expression in round brackets"},
        {Parser::RuleCondition, "a condition"},
        {Parser::RuleStep, "a name, '@', '*', 'text()' or an axis"},
        {Parser::RuleNodeTests, "a name, '*', 'text()' or 'node()'"},
        {Parser::RuleNodeTest, "a name, '*', 'text()' or 'node()'"},
        {Parser::RuleElement, "a pattern"},
        {Parser::RuleVerb, "a predicate"},
        {Parser::RulePathElement, "a predicate"},
        {Parser::RuleObject, "a variable, an IRI or a literal"},
        {Parser::RuleTerm, "a variable, an IRI or a literal"},
        {Parser::RuleConstant, "an IRI or a literal"},
        {Parser::RuleIri, "an IRI"},
        {Parser::RuleXmlText, "text"},
    };
    antlr4::misc::IntervalSet rest = error_.expected.subtract(continuations());
    std::vector<std::string> items;
    for (const auto &[rule, name] : constructs) {
      if (!firstOf(rule).subtract(rest).isEmpty())
        continue;
      items.emplace_back(name);
      rest = rest.subtract(firstOf(rule));
      if (rule == Parser::RuleElement)
        rest = rest.subtract(firstOf(Parser::RuleTriples));
    }
    if (error_.expects(Parser::COMPARISON) || error_.expects(Parser::OR))
      items.emplace_back("an operator");
    for (ssize_t type : rest.toList())
      if (type >= 0)
        items.push_back(nameOf(type));
    if (error_.expects(antlr4::Token::EOF))
      items.emplace_back("the end of the query");
    return listOf(items);
  }

  /// Tokens that could prolong what is complete, or are rare here: they would only clutter the message.
  antlr4::misc::IntervalSet continuations() const {
    antlr4::misc::IntervalSet tokens;
    auto addIf = [&](bool applies, std::initializer_list<size_t> types) {
      for (size_t type : types)
        if (applies)
          tokens.add(static_cast<ssize_t>(type));
    };
    addIf(true, {Parser::LANGUAGE, Parser::CARETS, Parser::KW_REDUCED, Parser::KW_ALL, Parser::KW_FROM,
                 Parser::COMPARISON, Parser::TREE_CONTAINS, Parser::TREE_WITHOUT});
    addIf(error_.follows(Parser::STAR), {Parser::PREFIXED_NAME});
    addIf(error_.expects(Parser::COMPARISON), {Parser::EQUALS});
    addIf(error_.expects(Parser::QUESTION), {Parser::QUESTION, Parser::STAR, Parser::PLUS});
    addIf(error_.expects(Parser::PIPE) && !isInside(Parser::RuleTreePattern), {Parser::PIPE, Parser::SLASH});
    addIf(error_.expects(Parser::OR), {Parser::OR, Parser::AND, Parser::KW_NOT, Parser::KW_IN, Parser::PLUS,
                                       Parser::MINUS, Parser::STAR, Parser::SLASH, Parser::LPAREN});
    addIf(error_.context->getRuleIndex() == Parser::RuleArguments,
          {Parser::SEMICOLON, Parser::KW_DISTINCT, Parser::STAR});
    addIf(error_.expects(Parser::KW_FILTER), {Parser::KW_SELECT});
    return tokens;
  }

  std::string nameOf(size_t type) const {
    const std::string symbol = parser_.getVocabulary().getSymbolicName(type);
    if (symbol.starts_with("KW_"))
      return type == Parser::KW_A ? "'a'" : symbol.substr(3);
    return llvm::StringSwitch<std::string>(symbol)
        .Case("VARIABLE", "a variable")
        .Case("IRI", "an IRI in angle brackets")
        .Case("PREFIXED_NAME", "a prefix with its colon")
        .Case("STRING", "a string")
        .Case("INTEGER", "an integer")
        .Case("DOUBLE", "a decimal number")
        .Case("WORD", "a function")
        .Case("XML_NAME", "a name")
        .Case("TREE_AND", "'and'")
        .Case("TREE_OR", "'or'")
        .Case("TREE_DOC", "'doc(…)'")
        .Case("TREE_LAST", "'last()'")
        .Case("TREE_TEXT", "'text'")
        .Case("TREE_NORMALIZE", "'normalize-space(…)'")
        .Case("START_TAG", "a start tag")
        .Case("END_TAG", "an end tag")
        .Case("QUOTE", "a quote")
        .Case("XQUERY", "an XQuery in round brackets")
        .Default(parser_.getVocabulary().getLiteralName(type));
  }

  std::string wordHint(std::string_view word, bool onlyExpected) const {
    std::vector<std::string> keywords;
    for (size_t type = Parser::KW_AS; type <= Parser::KW_XML; ++type)
      if (!onlyExpected || error_.expects(type))
        keywords.push_back(nameOf(type));
    const std::string name(word);
    const bool couldBeTerm = !onlyExpected || error_.expects(Parser::VARIABLE);
    return suggest(word, keywords,
                   couldBeTerm ? "a variable is written " + quote("?" + name) + ", a string " +
                                     quote('"' + name + '"') + " and a prefixed name " + quote(":" + name)
                               : "");
  }

  std::string unclosedHint() const {
    for (antlr4::tree::ParseTree *each = error_.context; each; each = each->parent) {
      const auto *rule = static_cast<antlr4::ParserRuleContext *>(each);
      const size_t type = rule->start->getType();
      if (type != Parser::LBRACE && type != Parser::LPAREN && type != Parser::LBRACKET &&
          type != Parser::START_TAG)
        continue;
      const Range bracket = rangeOf(rule->start);
      if (rule->getRuleIndex() != Parser::RuleRuleQuery && rule->getRuleIndex() != Parser::RuleQuery)
        return "the " + quote(source_[bracket]) + " on line " +
               std::to_string(1 + llvm::count(source_[{0, bracket.begin}], '\n')) + " is not closed";
    }
    return {};
  }

  std::string iriHint() const {
    const bool opensIri = text_ == "<" && error_.expects(Parser::IRI);
    return opensIri ? R"(an IRI ends in '>', and holds no space and none of <"{}|^`\)" : "";
  }

  std::string hint() const {
    const llvm::StringRef text = text_;
    const size_t rule = error_.context->getRuleIndex();
    const bool isAmongColumns = rule == Parser::RuleSelectQuery || rule == Parser::RuleColumn ||
                                (rule == Parser::RuleGroup && error_.expects(Parser::KW_WHERE));
    if (error_.expects(Parser::OR) && (text.equals_insensitive("and") || text.equals_insensitive("or")))
      return "in an expression, write && and ||";
    if (type_ == Parser::EQUALS && error_.follows(Parser::EQUALS))
      return "equality is a single '='";
    if (isAmongColumns && type_ == Parser::COMMA)
      return "columns are separated by spaces";
    if (isAmongColumns && (error_.expects(Parser::KW_AS) || source_.characterAt(range_.end) == '('))
      return "a computed column has brackets and a name: (COUNT(?x) AS ?n)";
    if (type_ == Parser::WORD)
      return wordHint(text_, true);
    if (text.equals_insensitive("@prefix") || text.equals_insensitive("@base"))
      return "write " + text.drop_front().upper() + ", with no '@' before it and no '.' after the IRI";
    if (type_ == Parser::SLASH && error_.expects(Parser::KW_XML))
      return "a tree pattern goes inside XML { … }";
    if (type_ == Parser::KW_SELECT && isInside(Parser::RuleGroup))
      return "a subquery has braces of its own: { SELECT … }";
    if (type_ == Parser::KW_UNION)
      return "both sides of UNION have braces: { … } UNION { … }";
    if (error_.expects(Parser::DOT) && error_.expects(Parser::SEMICOLON) &&
        firstOf(Parser::RuleTriples).contains(type_))
      return "is a '.' or a ';' missing before it?";
    if (error_.expects(Parser::START_TAG))
      return "in a template, XML { … } holds elements; tree patterns go into WHERE";
    return iriHint();
  }

  static std::string functionHint(std::string_view name) {
    if (name == "position")
      return "a position is a number or last(), alone in its brackets: p[2]";
    return suggest(
        name,
        {"contains", "starts-with", "ends-with", "matches", "count", "normalize-space", "not", "last", "text",
         "node", "doc"},
        "conditions have only contains, starts-with, ends-with, matches, count, normalize-space and not; "
        "for more, bind the value and use FILTER");
  }

  std::string treeHint() const {
    if (error_.expects(Parser::TREE_DOC) && type_ == Parser::PREFIXED_NAME)
      return "a start node is a variable or an IRI in angle brackets; a path begins with '/' or '//'";
    if (error_.expects(Parser::TREE_DOC) && firstOf(Parser::RuleStep).contains(type_))
      return "a path begins with '/' or '//'";
    if (error_.expects(Parser::TREE_NOT) && (type_ == Parser::SLASH || type_ == Parser::SLASHES))
      return "a path in a condition starts at its step: write " + quote("." + std::string(text_));
    if (type_ == Parser::LPAREN && error_.follows(Parser::XML_NAME))
      return functionHint(source_[rangeOf(error_.previous)]);
    if (type_ == Parser::LPAREN && error_.follows(Parser::AT))
      return "each alternative has its own '@': (@a|@b)";
    if (type_ == Parser::DOT && error_.expects(Parser::AT))
      return "'.' can only start a condition; in a path, write self::node()";
    if (isInside(Parser::RuleQualifier) && error_.follows(Parser::RPAREN) &&
        error_.context->getRuleIndex() == Parser::RuleQualifier)
      return "last() stands alone in its brackets; the one before the last is "
             "[last()]/preceding-sibling::*[1]";
    if (type_ == Parser::TREE_LAST)
      return "last() stands alone in its brackets: p[@n][last()]";
    if (error_.follows(Parser::TREE_CONTAINS))
      return R"(write . contains text "words", or contains(., "characters"))";
    if (text_ == "|")
      return "alternatives are node tests in brackets, (a|b); between two conditions write or, between two "
             "paths UNION";
    if (text_ == "&" || text_ == "!")
      return "in a tree pattern, write and, or and not(…)";
    if (error_.context->getRuleIndex() == Parser::RuleBinding)
      return "a binding is a kind and a term: {uri ?node, val ?text}";
    if (type_ == Parser::XML_NAME && error_.expects(Parser::STRING))
      return "a string goes in quotes";
    if (type_ == Parser::STRING && error_.expects(Parser::IRI))
      return "a document is named by an IRI: doc(<file.xml>)";
    return iriHint();
  }

  const SyntaxError &error_;
  Parser &parser_;
  const SourceText &source_;
  size_t type_;
  Range range_;
  std::string_view text_;
};

} // namespace

Problem describe(const SyntaxError &error, Parser &parser, const SourceText &source) {
  return Describer(error, parser, source).describe();
}

std::optional<Problem> describeRefusal(const SyntaxError &error, const SourceText &source) {
  static constexpr llvm::StringLiteral updates[] = {"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE",
                                                    "DROP",   "COPY",   "MOVE", "ADD",   "WITH"};
  if (error.found->getType() != Parser::WORD)
    return std::nullopt;
  const Range range = rangeOf(error.found);
  const std::string word = llvm::StringRef(source[range]).upper();
  if (error.expects(Parser::KW_ASK) && llvm::is_contained(updates, word))
    return Problem{range, "SPARQL Update is not supported", "queries only read; CONSTRUCT builds new data"};
  return std::nullopt;
}

std::optional<Problem> describeOddSpace(const antlr4::Token &token, const SourceText &source) {
  const Range range = rangeOf(&token);
  const OddCharacter *odd =
      token.getType() == Parser::UNEXPECTED ? findOdd(source.characterAt(range.begin)) : nullptr;
  if (!odd || odd->plain)
    return std::nullopt;
  return describeOdd(*odd, range, source);
}

} // namespace xrqc::frontend
