#include "property/Query.h"

#include <map>

namespace xrqc::property {
namespace {

std::string show(Variable variable) {
  return "?" + std::string(1, static_cast<char>('a' + variable));
}
std::string show(const Operand &operand);
std::string show(const Condition &condition);
std::string show(const Path &path);
std::string show(const Expression &expression);
std::string show(const Group &group);
std::string show(const Query &query);

std::string show(Term term) {
  if (!term)
    return "UNDEF";
  if (term->tag == kXsd + "integer" || term->tag == kXsd + "decimal")
    return term->text;
  if (term->kind == TermData::Iri && !term->text.starts_with(kBase))
    for (const auto &[prefix, space] : {std::pair{":", kVocabulary}, {"rdf:", kRdf}, {"rdfs:", kRdfs}})
      if (term->text.starts_with(space) &&
          term->text.find_first_of("/#%&'(. ", space.size()) == std::string::npos)
        return prefix + term->text.substr(space.size());
  return toNTriples(term);
}

template <class Items>
std::string showAll(const Items &items, const std::string &separator) {
  std::string text;
  for (const auto &item : items)
    text += (text.empty() ? "" : separator) + show(item);
  return text;
}

std::string show(const Operand &operand) {
  return operand.constant ? show(operand.constant) : show(operand.variable);
}

std::string showTest(const Step &step) {
  // The documents use other prefixes for these namespaces.
  static const std::map<std::string, std::string> prefixes{
      {"", ""}, {"urn:one", "one:"}, {"urn:two", "p:"}, {kXmlNamespace, "xml:"}};
  if (step.kind == Node::Text)
    return "text()";
  return (step.kind == Node::Attribute ? "@" : "") + prefixes.at(step.space.value_or("")) +
         (step.local.empty() ? "*" : step.local);
}

std::string showSteps(const Steps &steps) {
  std::string text;
  for (const Step &step : steps) {
    if (step.axis != Step::Self)
      text += (step.axis == Step::Child ? "/" : "//") + showTest(step);
    if (step.position)
      text += "[" + std::to_string(step.position) + "]";
    for (size_t i = 0; i < step.binds.size(); ++i)
      text += (i ? ", " : " {") + step.binds[i].first + " " + show(step.binds[i].second);
    text += step.binds.empty() ? "" : "}";
    for (const Condition &condition : step.conditions)
      text += "[" + show(condition) + "]";
  }
  return text;
}

std::string show(const Condition &condition) {
  if (!condition.parts.empty())
    return (condition.op == "not" ? "not(" : "(") + showAll(condition.parts, " " + condition.op + " ") + ")";
  const std::string steps = showSteps(condition.path);
  const std::string path = condition.path[0].axis == Step::Child ? steps.substr(1) : "." + steps;
  if (condition.op == "contains" || condition.op == "starts-with")
    return condition.op + "(" + path + ", " + show(condition.operand) + ")";
  return condition.op.empty() ? path : path + " " + condition.op + " " + show(condition.operand);
}

std::string show(const Path &path) {
  if (path.property)
    return (path.op == '!' ? "!" : "") + show(path.property);
  const std::string op(1, path.op), parts = "(" + showAll(path.parts, op) + ")";
  return path.op == '^' ? op + parts : path.parts.size() == 1 ? parts + op : parts;
}

std::string show(const Expression &expression) {
  const auto &[op, arguments, operand, group] = expression;
  if (op.empty())
    return show(operand);
  if (op.ends_with("EXISTS"))
    return op + " " + show(group);
  if (op == "IN")
    return "(" + show(arguments[0]) + " IN (" +
           showAll(std::vector(arguments.begin() + 1, arguments.end()), ", ") + "))";
  if (op == "!" || std::isalpha(op[0]))
    return op + "(" + showAll(arguments, ", ") + ")";
  return "(" + showAll(arguments, " " + op + " ") + ")";
}

struct PatternWriter {
  std::string operator()(const TriplePattern &triple) const { return showAll(triple, " ") + " ."; }
  std::string operator()(const PathPattern &path) const {
    return show(path.subject) + " " + show(path.path) + " " + show(path.object) + " .";
  }
  std::string operator()(const TreePattern &tree) const {
    std::string start;
    if (tree.start)
      start = tree.start->constant ? toNTriples(tree.start->constant) : show(*tree.start);
    return "XML { " + (tree.start && tree.steps[0].kind ? "doc(" + start + ")" : start) +
           showSteps(tree.steps) + " }";
  }
  std::string operator()(const Nested &nested) const {
    return (nested.keyword == "UNION" ? "" : nested.keyword + " ") + showAll(nested.groups, " UNION ");
  }
  std::string operator()(const Expression &filter) const { return "FILTER (" + show(filter) + ")"; }
  std::string operator()(const Bind &bind) const {
    return "BIND (" + show(bind.expression) + " AS " + show(bind.variable) + ")";
  }
  std::string operator()(const Values &values) const {
    std::string text = "VALUES (" + showAll(values.variables, " ") + ") {";
    for (const std::vector<Term> &row : values.rows)
      text += " (" + showAll(row, " ") + ")";
    return text + " }";
  }
  std::string operator()(const Query &query) const { return "{ " + show(query) + " }"; }
};

std::string show(const Group &group) {
  std::string text = "{";
  for (const auto &pattern : group)
    for (const char c : "\n" + std::visit(PatternWriter{}, pattern->form))
      text += c == '\n' ? "\n  " : std::string(1, c);
  return text + "\n}";
}

std::string showAggregate(const Aggregate &aggregate) {
  std::string call = aggregate.function + (aggregate.distinct ? "(DISTINCT " : "(") +
                     (aggregate.argument ? show(*aggregate.argument) : "*") + ")";
  if (aggregate.function == "AVG")
    call = "xsd:integer(FLOOR(" + call + "))";
  if (aggregate.function == "GROUP_CONCAT")
    call = "STRLEN(" + call + ")";
  return " (" + call + " AS " + show(aggregate.variable) + ")";
}

std::string show(const Query &query) {
  if (query.columns().empty())
    return "ASK " + show(query.where);
  std::string text = (query.distinct ? "SELECT DISTINCT " : "SELECT ") + showAll(query.head, " ");
  for (const Aggregate &aggregate : query.aggregates)
    text += showAggregate(aggregate);
  text += " WHERE " + show(query.where);
  if (!query.aggregates.empty() && !query.head.empty())
    text += " GROUP BY " + showAll(query.head, " ");
  if (query.leastGroupSize)
    text += " HAVING (COUNT(*) >= " + std::to_string(query.leastGroupSize) + ")";
  text += query.order.empty() ? "" : " ORDER BY";
  for (const OrderKey &key : query.order)
    text += (key.descending ? " DESC(" : " ASC(") + show(key.expression) + ")";
  if (query.limit)
    text += " LIMIT " + std::to_string(*query.limit);
  return query.offset ? text + " OFFSET " + std::to_string(query.offset) : text;
}

} // namespace

std::string toText(const Query &query) {
  return "PREFIX : <" + kVocabulary + "> PREFIX one: <urn:one> PREFIX p: <urn:two>\n" + show(query) + "\n";
}

} // namespace xrqc::property
