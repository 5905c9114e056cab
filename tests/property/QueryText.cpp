#include "property/Query.h"
#include "property/Text.h"

#include <map>

namespace xrqc::property {
namespace {

/// Stands for the address, which is known only once a server runs.
const std::string kSomeService = "<urn:service>";

std::string show(Variable variable) {
  return nameOf(variable);
}
std::string show(const Operand &operand);
std::string show(const Condition &condition);
std::string show(const Path &path);
std::string show(const Expression &expression);
std::string show(const Group &group);
std::string show(const Query &query, const std::string &dataset = "");
std::string show(const NodeTest &test);
std::string show(const Binding &binding);
std::string show(const OrderKey &key);
std::string show(const TemplateNode &node);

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

std::string show(const NodeTest &test) {
  // The documents use other prefixes for these namespaces.
  static const std::map<std::string, std::string> prefixes{
      {"", ""}, {"urn:one", "one:"}, {"urn:two", "p:"}, {kTei, "tei:"}, {kXmlNamespace, "xml:"}};
  if (!test.kind || test.kind == Node::Text)
    return test.kind ? "text()" : "node()";
  return (test.kind == Node::Attribute ? "@" : "") + prefixes.at(test.space.value_or("")) +
         (test.starred ? "*:" : "") + (test.local.empty() ? "*" : test.local);
}

std::string showTests(const std::vector<NodeTest> &tests) {
  return tests.size() == 1 ? show(tests[0]) : "(" + showAll(tests, "|") + ")";
}

std::string show(const Binding &binding) {
  return binding.kind + " " + show(binding.operand) +
         (binding.without.empty() ? "" : " without " + showTests(binding.without));
}

std::string showConditions(const std::vector<Condition> &conditions) {
  return conditions.empty() ? "" : "[" + showAll(conditions, "][") + "]";
}

std::string showSteps(const Steps &steps) {
  std::string text;
  for (const Step &step : steps) {
    if (step.form == Step::Dots)
      text += "/..";
    else if (step.form == Step::WithAxis)
      text += std::string("/") + kAxisNames[static_cast<size_t>(step.axis)] + "::" + showTests(step.tests);
    else if (step.form != Step::Here)
      text += (step.form == Step::Slash ? "/" : "//") + showTests(step.tests);
    for (const auto &[conditions, position] : step.selections)
      text += showConditions(conditions) + "[" +
              (position == Selection::kLast ? "last()" : std::to_string(position)) + "]";
    text += step.binds.empty() ? "" : " {" + showAll(step.binds, ", ") + "}";
    text += showConditions(step.conditions);
  }
  return text;
}

std::string show(const Condition &condition) {
  const std::string &op = condition.op;
  if (!condition.parts.empty())
    return (op == "not" ? "not(" : "(") + showAll(condition.parts, " " + op + " ") + ")";
  const Step::Form first = condition.path[0].form;
  std::string path = showSteps(condition.path);
  path = first == Step::Here || first == Step::DoubleSlash ? "." + path : path.substr(1);
  if (condition.subject == Condition::Count)
    path = "count(" + path + ")";
  if (condition.subject == Condition::Normalized)
    path = "normalize-space(" + (path == "." && op != "=" ? "" : path) + ")";
  if (op.empty())
    return path;
  if (std::isalpha(op[0]) && op != "contains text")
    return op + "(" + path + ", " + show(condition.operand) + (condition.ignoresCase ? ", 'i')" : ")");
  return path + " " + op + " " + show(condition.operand);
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
    return "XML { " + (tree.start && tree.startsAtDocument ? "doc(" + start + ")" : start) +
           showSteps(tree.steps) + " }";
  }
  std::string operator()(const Nested &nested) const {
    if (nested.keyword == "GRAPH")
      return "GRAPH " + show(nested.graph) + " " + show(nested.groups[0]);
    if (nested.keyword == "SERVICE")
      return "SERVICE " + kSomeService + " " +
             show(nested.groups[0])
                 .insert(1, nested.needsEndpoint ? " FILTER isLiteral(xsd:dayTimeDuration('PT1S'))" : "");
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

std::string show(const OrderKey &key) {
  return (key.descending ? "DESC(" : "ASC(") + show(key.expression) + ")";
}

std::string showAggregate(const Aggregate &aggregate) {
  std::string call = aggregate.function + (aggregate.distinct ? "(DISTINCT " : "(") +
                     (aggregate.argument ? show(*aggregate.argument) : "*");
  if (!aggregate.order.empty()) {
    const std::string order = "; ORDER BY " + showAll(aggregate.order, " "), separator = "; SEPARATOR='|'";
    call += aggregate.separatorFirst ? separator + order : order + separator;
  }
  call += ")";
  if (aggregate.function == "AVG")
    call = "xsd:integer(FLOOR(" + call + "))";
  if (aggregate.function == "GROUP_CONCAT" && aggregate.order.empty())
    call = "STRLEN(" + call + ")";
  return " (" + call + " AS " + show(aggregate.variable) + ")";
}

std::string show(const TemplateNode &node) {
  if (node.name.empty())
    return node.inserted.constant ? escapedAsText(node.inserted.constant->text)
                                  : "{" + show(node.inserted) + "}";
  std::string text = "<" + node.name;
  text += node.each.empty() ? "" : " {each " + showAll(node.each, " ") + "}";
  text += node.uri ? " {uri " + show(*node.uri) + "}" : "";
  text += node.attribute ? " k=\"is {" + show(*node.attribute) + "}\"" : "";
  return text + ">" + showAll(node.children, "") + "</" + node.name + ">";
}

std::string showTemplate(const Query &query) {
  std::string text = "CONSTRUCT {\n";
  for (const TemplateNode &tree : query.newTrees)
    text += "  XML { " + show(tree) + " }\n";
  for (const TriplePattern &triple : query.newTriples)
    text += "  " + showAll(triple, " ") + " .\n";
  return text + "}";
}

std::string showHead(const Query &query) {
  if (query.form == Query::Ask)
    return "ASK";
  if (query.form == Query::Construct)
    return showTemplate(query);
  if (query.form == Query::Describe)
    return "DESCRIBE " + showAll(query.head, " ") + (query.described ? " " + show(query.described) : "");
  std::string text = query.distinct                             ? "SELECT DISTINCT "
                     : query.duplicates == Query::KeptByKeyword ? "SELECT ALL "
                                                                : "SELECT ";
  text += query.star ? "*" : showAll(query.head, " ");
  for (const Aggregate &aggregate : query.aggregates)
    text += showAggregate(aggregate);
  return text;
}

std::string show(const Dataset &dataset) {
  if (dataset.byOptions)
    return " FROM :overridden";
  return (dataset.merged.empty() ? "" : " FROM " + showAll(dataset.merged, " FROM ")) +
         (dataset.named.empty() ? "" : " FROM NAMED " + showAll(dataset.named, " FROM NAMED "));
}

std::string show(const Query &query, const std::string &dataset) {
  std::string text = showHead(query) + dataset + " WHERE " + show(query.where);
  if (!query.aggregates.empty() && !query.head.empty())
    text += " GROUP BY " + showAll(query.head, " ");
  if (query.leastGroupSize)
    text += " HAVING (COUNT(*) >= " + std::to_string(query.leastGroupSize) + ")";
  text += query.order.empty() ? "" : " ORDER BY " + showAll(query.order, " ");
  if (query.limit)
    text += " LIMIT " + std::to_string(*query.limit);
  return query.offset ? text + " OFFSET " + std::to_string(query.offset) : text;
}

} // namespace

std::string nameOf(Variable variable) {
  return "?" + std::string(1, static_cast<char>('a' + variable));
}

std::string toText(const Query &query, const Dataset &dataset, const std::string &serviceAddress) {
  const std::string text = replacedAll(show(query, show(dataset)), kSomeService, "<" + serviceAddress + ">");
  return "PREFIX : <" + kVocabulary + "> PREFIX one: <urn:one> PREFIX p: <urn:two> PREFIX tei: <" + kTei +
         ">\n" + text + "\n";
}

} // namespace xrqc::property
