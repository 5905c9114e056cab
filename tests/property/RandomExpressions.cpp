#include "property/RandomQuery.h"

namespace xrqc::property {

const char *momentTypeOf(Term term) {
  for (const char *type : {"gYear", "gYearMonth", "time"})
    if (term && spelledMoment(term->text, type))
      return type;
  return nullptr;
}

Variable QueryGenerator::variableIn(const std::vector<Variable> &scope) {
  return pickMeeting(scope,
                     [&](Variable each) { return !seeksMoments_ || momentTypeOf(witness_.of[each].term); });
}

Expression QueryGenerator::scalar(Variable variable) {
  const Expression bare = variableExpression(variable), text{"STR", {bare}};
  const Term seen = witness_.of[variable].term;
  if (const char *type = momentTypeOf(seen); type && random_.percent(60))
    return std::string(type) == "time" || random_.percent(60)
               ? Expression{"YEAR", {bare}}
               : Expression{std::string("xsd:") + type, {text}};
  if (seen && spelledNumber(seen->text) && random_.percent(50)) {
    const std::string cast =
        random_.oneOf({"xsd:byte", "xsd:unsignedShort", "xsd:int", "xsd:negativeInteger"});
    return {"+", {{cast, {text}}, constantExpression(integer(0))}};
  }
  if (seen && spelledNumber(seen->text) && random_.percent(70))
    return {random_.oneOf({"+", "*"}), {bare, constantExpression(integer(random_.oneOf({1, 3, 5})))}};
  if (seen && seen->text.starts_with(kVocabulary) && random_.percent(50))
    return {"IRI", {text}};
  return random_.oneOf<Expression>({text,
                                    text,
                                    {"STRLEN", {text}},
                                    {"LANG", {bare}},
                                    {"FOLD", {bare}},
                                    {"FOLD", {text}},
                                    {"COALESCE", {text, constantExpression(literal("Rome"))}}});
}

Expression QueryGenerator::comparison(Variable variable, const std::vector<Variable> &scope) {
  const Expression bare = variableExpression(variable), text{"STR", {bare}};
  const char *op = random_.oneOf({"=", "=", "!=", "!=", "<", "<=", ">", ">="});
  Term seen = witness_.of[variable].term;
  if (!seen || seen->kind == TermData::Blank)
    return {random_.oneOf({"BOUND", "isIRI"}), {bare}};
  if (mayBePlace_[variable] && random_.percent(90))
    return {op, {bare, variableExpression(pickMeeting(scope, [&](Variable other) {
                   return other != variable && mayBePlace_[other];
                 }))}};
  if (seen->kind == TermData::Place)
    return {random_.oneOf({"BOUND", "isIRI", "isLiteral"}), {bare}};
  if (const char *type = momentTypeOf(seen); type && random_.percent(80)) {
    static const std::map<std::string, std::vector<std::string>> limits{
        {"gYear", {"-0100", "0354", "1851"}},
        {"gYearMonth", {"-0070-02", "1851-05"}},
        {"time", {"05:00:00Z", "09:30:00Z", "07:00:00-03:00"}}};
    return {op, {bare, constantExpression(literal(random_.pick(limits.at(type)), kXsd + type))}};
  }
  if (spelledNumber(seen->text) && random_.percent(70))
    return {op,
            {random_.percent(75) ? bare : scalar(variable),
             constantExpression(integer(random_.oneOf({2, 7, 10})))}};
  switch (random_.below(9)) {
  case 0:
    return {random_.oneOf({"BOUND", "isIRI", "isLiteral"}), {bare}};
  case 1:
    return {random_.oneOf({"CONTAINS", "STRSTARTS"}),
            {random_.oneOf({bare, text}),
             constantExpression(literal(random_.oneOf({"P", "Zü", "o", "/b", "http"})))}};
  case 2:
    return {op, {bare, variableExpression(random_.pick(scope))}};
  case 3:
    return {op, {text, constantExpression(seen->asPlain)}};
  case 4:
    return {"IN", {bare, constantExpression(seen), constantExpression(literal("Zürich"))}};
  case 5:
    return {op, {{"STRLEN", {text}}, constantExpression(integer(std::ssize(seen->text)))}};
  case 6:
    return {op, {{"FOLD", {text}}, constantExpression(literal(fold(seen->text)))}};
  default:
    return {op, {bare, constantExpression(seen)}};
  }
}

Expression QueryGenerator::predicate(const std::vector<Variable> &scope, int depth) {
  if (depth > 0 && random_.percent(15))
    return {"!", {predicate(scope, depth - 1)}};
  if (depth > 0 && random_.percent(25))
    return {random_.oneOf({"&&", "||"}), {predicate(scope, depth - 1), predicate(scope, depth - 1)}};
  const Variable variable = navigates(30) ? sortKeyIn(scope) : variableIn(scope);
  return comparison(variable, scope);
}

Aggregate QueryGenerator::aggregate(const std::vector<Variable> &scope, bool isOutermost) {
  Aggregate aggregate{
      random_.oneOf({"COUNT", "COUNT", "COUNT", "SUM", "AVG", "MIN", "MAX", "GROUP_CONCAT", "GROUP_CONCAT"})};
  const bool concatenates = aggregate.function == "GROUP_CONCAT", picks = aggregate.function.starts_with('M');
  const bool takesPlaces = aggregate.function == "COUNT" || (picks && !isOutermost);
  const Variable variable = takesPlaces ? sortKeyIn(scope) : variableIn(withoutPlaces(scope));
  const Expression bare = variableExpression(variable), text{"STR", {bare}}, length{"STRLEN", {text}};
  if (aggregate.function != "COUNT" || random_.percent(50)) {
    aggregate.argument = concatenates            ? text
                         : mayBePlace_[variable] ? bare
                                                 : random_.oneOf({bare, bare, length});
    aggregate.distinct = random_.percent(25);
  }
  while (concatenates && random_.percent(aggregate.order.empty() ? 75 : 25))
    aggregate.order.push_back({variableExpression(sortKeyIn(scope)), random_.percent(40)});
  if (!aggregate.order.empty()) {
    aggregate.argument = random_.oneOf({text, text, bare});
    aggregate.separatorFirst = random_.percent(50);
  }
  aggregate.variable = fresh();
  mayBePlace_[aggregate.variable] = picks && mayBePlace_[variable];
  return aggregate;
}

} // namespace xrqc::property
