// A value without a term is an error here, as an unbound variable is.

#include "property/Naive.h"

#include <algorithm>
#include <cmath>

namespace xrqc::property {
namespace {

bool isUntyped(const Value &value) {
  return value.origin == Value::Untyped;
}
bool isPlace(const Value &value) {
  return value.term && value.term->kind == TermData::Place;
}
/// gYear, gYearMonth or time; else empty.
std::string momentType(const Value &value) {
  const std::string type = value.term->tag.starts_with(kXsd) ? value.term->tag.substr(kXsd.size()) : "";
  return type.starts_with("gYear") || type == "time" ? type : "";
}
bool isNumeric(const Value &value) {
  return value.term->tag.starts_with(kXsd) && momentType(value).empty();
}
bool isPlain(const Value &value) {
  return value.term == value.term->asPlain;
}
bool isString(const Value &value) {
  return value.term && (isPlain(value) || value.term->tag.starts_with('@'));
}
bool isAbsoluteIri(const std::string &text) {
  return text.starts_with(kVocabulary) && text.find_first_of(" \t\r\n<>\"{}\\") == std::string::npos &&
         text.find('#') == text.rfind('#');
}

std::optional<double> numberOf(const Value &value) {
  if (!value.term || !(isUntyped(value) || isNumeric(value)))
    return std::nullopt;
  const std::optional<double> number = spelledNumber(value.term->text);
  if (number &&
      (value.term->text.size() > 12 || value.term->text.find_first_of(" \t\r\n") != std::string::npos))
    throw Unsuitable{};
  return number;
}

/// Arithmetic stays with integers, whose results have one spelling.
std::optional<long long> integerOf(const Value &value) {
  const std::optional<double> number = numberOf(value);
  if (number && value.term->text.find('.') != std::string::npos)
    throw Unsuitable{};
  return number;
}

std::optional<double> momentOf(const Value &value, const std::string &type) {
  const std::optional<double> moment =
      isUntyped(value) || momentType(value) == type ? spelledMoment(value.term->text, type) : std::nullopt;
  if (moment && std::abs(*moment) > 1e9)
    throw Unsuitable{};
  return moment;
}

Term yearOf(const Value &value) {
  return momentOf(value, "gYear") || momentOf(value, "gYearMonth") ? integer(std::stoll(value.term->text))
                                                                   : nullptr;
}

/// Of a string.
Term castTo(const std::string &type, const std::string &text) {
  static const std::map<std::string, std::pair<double, double>> ranges{{"byte", {-128, 127}},
                                                                       {"unsignedShort", {0, 65535}},
                                                                       {"int", {-2147483648.0, 2147483647}},
                                                                       {"negativeInteger", {-1e12, -1}}};
  const Value spelled{literal(normalizeSpace(text)), Value::Untyped};
  if (!ranges.contains(type))
    return momentOf(spelled, type) ? literal(spelled.term->text, kXsd + type) : nullptr;
  const std::optional<double> number = text.find('.') == std::string::npos ? numberOf(spelled) : std::nullopt;
  if (!number || *number < ranges.at(type).first || *number > ranges.at(type).second)
    return nullptr;
  return literal(std::to_string(static_cast<long long>(*number)), kXsd + type);
}

long long characters(const std::string &text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

template <class T>
int sign(const T &a, const T &b) {
  return a < b ? -1 : b < a;
}

/// Two untyped values: numbers first and by value, then the rest by code points.
int untypedOrder(const Value &a, const Value &b) {
  const std::optional<double> x = numberOf(a), y = numberOf(b);
  if (x && y)
    return sign(*x, *y);
  return x ? -1 : y ? 1 : sign(a.term->text, b.term->text);
}

} // namespace

int sortOrder(const Value &a, const Value &b) {
  if (a.term == b.term && a.origin == b.origin)
    return 0;
  if (!a.term || !b.term)
    return a.term ? 1 : -1;
  if (isPlace(a) != isPlace(b))
    throw Unsuitable{};
  if (a.term->kind != b.term->kind)
    return sign(a.term->kind, b.term->kind);
  if (isUntyped(a) && isUntyped(b))
    return untypedOrder(a, b);
  if (isNumeric(a) && isNumeric(b))
    return sign(numberOf(a), numberOf(b));
  if (const std::string type = momentType(a); !type.empty() && type == momentType(b))
    return sign(momentOf(a, type), momentOf(b, type));
  if (a.term->kind == TermData::Iri || isPlace(a) ||
      (isPlain(a) && isPlain(b) && !isUntyped(a) && !isUntyped(b)))
    return sign(a.term->text, b.term->text);
  throw Unsuitable{};
}

Value aggregateOf(const Aggregate &aggregate, std::vector<Value> values) {
  const std::string &function = aggregate.function;
  if (std::erase_if(values, [](const Value &value) { return !value.term; }) && function != "COUNT")
    throw Unsuitable{};
  if (aggregate.distinct)
    std::erase_if(values, [seen = std::make_shared<std::set<Term>>()](const Value &value) {
      return !seen->insert(value.term).second;
    });
  const long long count = std::ssize(values);
  if (function == "COUNT")
    return {integer(count)};
  if (function == "MIN" || function == "MAX") {
    std::ranges::stable_sort(values, [](const Value &a, const Value &b) { return sortOrder(a, b) < 0; });
    return values.empty() ? Value{} : function == "MIN" ? values.front() : values.back();
  }
  if (!aggregate.order.empty()) {
    std::vector<std::string> texts;
    for (const Value &value : values) {
      if (value.term->kind != TermData::Literal)
        throw Unsuitable{};
      texts.push_back(value.term->text);
    }
    return {literal(joined(texts, "|"))};
  }
  long long total = 0;
  for (const Value &value : values) {
    const std::optional<long long> part =
        function == "GROUP_CONCAT" ? characters(value.term->text) : integerOf(value);
    if (!part)
      return {};
    total += *part;
  }
  if (function == "GROUP_CONCAT")
    return {integer(total + std::max(count - 1, 0LL))};
  if (function == "AVG" && count)
    return {integer(total / count - (total % count < 0))};
  return {integer(total)};
}

Naive::Truth Naive::compare(const std::string &op, const Value &a, const Value &b) {
  if (!a.term || !b.term)
    return Error;
  const auto truth = [](bool value) { return value ? True : False; };
  const bool ordering = op != "=" && op != "!=", untyped = isUntyped(a) || isUntyped(b);
  const std::string &x = a.term->text, &y = b.term->text;
  if (isPlace(a) || isPlace(b))
    return isPlace(a) && isPlace(b) ? truth(holds(op, x, y)) : Error;
  if (const std::string type = std::max(momentType(a), momentType(b));
      !type.empty() && (untyped || a.term->tag == b.term->tag)) {
    const std::optional<double> m = momentOf(a, type), n = momentOf(b, type);
    return m && n ? truth(holds(op, *m, *n)) : Error;
  }
  if (isUntyped(a) && isUntyped(b))
    return truth(ordering ? holds(op, untypedOrder(a, b), 0) : holds(op, x, y));
  if ((isNumeric(a) && isNumeric(b)) || (untyped && (isNumeric(a) || isNumeric(b)))) {
    const std::optional<double> m = numberOf(a), n = numberOf(b);
    return m && n ? truth(holds(op, *m, *n)) : Error;
  }
  if (isPlain(a) && isPlain(b)) {
    if (ordering && untyped &&
        holds(op, x, y) != holds(op, untypedOrder({a.term, Value::Untyped}, {b.term, Value::Untyped}), 0))
      throw Unsuitable{};
    return truth(holds(op, x, y));
  }
  const bool literals = a.term->kind == TermData::Literal && b.term->kind == TermData::Literal;
  if (ordering) {
    if ((literals && a.term->tag == b.term->tag) || (!literals && untyped))
      throw Unsuitable{};
    return Error;
  }
  if (untyped && (a.term->kind == TermData::Iri || b.term->kind == TermData::Iri)) {
    if (isAbsoluteIri(isUntyped(a) ? x : y))
      return truth(holds(op, x, y));
  } else if (!literals || a.term == b.term) {
    return truth((a.term == b.term) == (op == "="));
  }
  if (op == "!=" || (untyped && x == y))
    throw Unsuitable{};
  return FalseOrError;
}

Naive::Truth Naive::either(Truth a, Truth b) {
  return a == True || b == True ? True : std::max(a, b);
}

Naive::Truth Naive::test(const Expression &expression, const Row &row) {
  const std::string &op = expression.op;
  const auto truth = [](bool value) { return value ? True : False; };
  const auto part = [&](size_t i) { return test(expression.arguments[i], row); };
  const auto argument = [&](size_t i) { return evaluate(expression.arguments[i], row); };
  if (op.ends_with("EXISTS"))
    return truth(solutions(expression.group, row).empty() == (op != "EXISTS"));
  if (op == "||")
    return either(part(0), part(1));
  if (op == "&&")
    return part(0) == False || part(1) == False ? False : std::max(part(0), part(1));
  if (op == "!") {
    if (part(0) == FalseOrError)
      throw Unsuitable{};
    return part(0) == Error ? Error : truth(part(0) == False);
  }
  const Value first = argument(0);
  if (op == "IN")
    return either(compare("=", first, argument(1)), compare("=", first, argument(2)));
  if (op == "BOUND")
    return truth(first.term != nullptr);
  if (op == "isIRI" || op == "isLiteral")
    return first.term && !isPlace(first)
               ? truth(first.term->kind == (op == "isIRI" ? TermData::Iri : TermData::Literal))
               : Error;
  if (op == "CONTAINS" || op == "STRSTARTS") {
    const size_t at = isString(first) ? first.term->text.find(argument(1).term->text) : 0;
    return isString(first) ? truth(op == "CONTAINS" ? at != std::string::npos : at == 0) : Error;
  }
  return compare(op, first, argument(1));
}

Value Naive::evaluate(const Expression &expression, const Row &row) {
  const std::string &op = expression.op;
  const auto argument = [&](size_t i) { return evaluate(expression.arguments[i], row); };
  if (op.empty())
    return expression.operand.constant ? Value{expression.operand.constant}
                                       : row.of[expression.operand.variable];
  if (op == "IF") {
    const Truth truth = test(expression.arguments[0], row);
    if (truth == FalseOrError)
      throw Unsuitable{};
    return truth == Error ? Value{} : argument(truth == True ? 1 : 2);
  }
  const Value first = argument(0);
  if (op == "COALESCE")
    return first.term ? first : argument(1);
  if (!first.term || first.term->kind == TermData::Blank || isPlace(first))
    return {};
  const auto &[kind, text, tag, asPlain] = *first.term;
  if (op == "STR")
    return {asPlain};
  if (op == "LANG")
    return {kind == TermData::Literal ? literal(tag.starts_with('@') ? tag.substr(1) : "") : nullptr};
  if (op == "STRLEN")
    return {isString(first) ? integer(characters(text)) : nullptr};
  if (op == "FOLD")
    return {isString(first) ? literal(fold(text)) : nullptr};
  if (op == "YEAR")
    return {yearOf(first)};
  if (op.starts_with("xsd:"))
    return {castTo(op.substr(4), text)};
  if (op == "IRI") {
    if (!isAbsoluteIri(text))
      throw Unsuitable{};
    return {iri(text)};
  }
  const std::optional<long long> a = integerOf(first), b = integerOf(argument(1));
  return {a && b ? integer(op == "+" ? *a + *b : *a * *b) : nullptr};
}

} // namespace xrqc::property
