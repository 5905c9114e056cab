#include "backends/xquery/graph/Solutions.h"
#include "backends/xquery/graph/TermTests.h"
#include "backends/xquery/graph/Terms.h"
#include "ir/Analysis.h"

/// The part of Solutions that finds the triples of one pattern. A triple is its property element.
namespace xrqc::backends::xquery {
namespace {

/// Whether the normal form can hold a triple with the pattern's constants.
bool canBeStored(const ir::TriplePattern &pattern) {
  const auto *subject = std::get_if<ir::Term>(&pattern.subject);
  const auto *predicate = std::get_if<ir::Term>(&pattern.predicate);
  const auto *object = std::get_if<ir::Term>(&pattern.object);
  return (!subject || (subject->kind == ir::TermKind::Iri && isXmlText(subject->text))) &&
         (!predicate || (predicate->kind == ir::TermKind::Iri && propertyNameOf(predicate->text))) &&
         (!object || isXmlText(encodeTerm(*object)));
}

} // namespace

std::string Solutions::hintFor(const ir::TriplePattern &pattern) {
  const auto *predicate = std::get_if<ir::Term>(&pattern.predicate);
  const auto name = predicate ? propertyNameOf(predicate->text) : std::nullopt;
  return name ? std::string(name->localName) : "any";
}

Expr Solutions::graph() {
  if (!graph_) {
    constexpr const char *openers[] = {"db:open", "db:get", "doc", "parse-xml"};
    Expr document = call(openers[static_cast<size_t>(source_.kind)], {literal(source_.where)});
    if (source_.kind == GraphSource::Kind::File)
      document = module_.local("normal-form", {document});
    graph_ = module_.declare("graph", std::move(document));
  }
  return *graph_;
}

/// Declares a variable that holds the triples. Those whose subject no earlier pattern has are left out.
Expr Solutions::select(const ir::TriplePattern &pattern) {
  Expr triples = sequence({});
  if (canBeStored(pattern)) {
    Expr descriptions = descriptionsOf(pattern.subject);
    triples = descriptions.kind == Expr::Kind::Chain
                  ? chain(chain(std::move(descriptions), atom("/")), propertiesOf(pattern))
                  : infix("!", {std::move(descriptions), propertiesOf(pattern)});
  }
  Clauses tests;
  ir::Variables tested;
  for (const ir::Expression *condition : filtersWithin(ir::variablesOf(pattern))) {
    tests.push_back(whereClause(testFilter(module_, conjunction_, *condition).value()));
    tested.set_union(ir::variablesOf(plan_, *condition));
  }
  if (keyed_ && ir::variablesOf(pattern).contains(*keyed_) &&
      pattern.subject != ir::TermOrVariable(*keyed_)) {
    tests.push_back(
        whereClause(keys_.select(*keyed_, call("substring-after", {termOf(*keyed_), literal(" ")}))));
    tested.insert(*keyed_);
  }
  if (!tests.empty()) {
    Clauses clauses = loopOver(pattern, std::move(triples), tested).clauses;
    llvm::append_range(clauses, tests);
    triples = flwor(std::move(clauses), atom(triple_));
  }
  triples = module_.declare(hintFor(pattern) + "-triples", std::move(triples));
  if (const auto *subject = std::get_if<ir::VarId>(&pattern.subject))
    asSubject_[*subject] = triples;
  if (const auto *object = std::get_if<ir::VarId>(&pattern.object))
    asObject_[*object] = triples;
  return triples;
}

/// A description has one attribute, which names its subject.
Expr Solutions::descriptionsOf(const ir::TermOrVariable &subject) {
  Expr all = chain(graph(), atom("/rdf:RDF/rdf:Description"));
  if (const auto *term = std::get_if<ir::Term>(&subject))
    return filter(std::move(all), {infix("=", {atom("@rdf:about"), literal(term->text)})});
  const auto variable = std::get<ir::VarId>(subject);
  if (asSubject_.contains(variable))
    return module_.local("each-once", {infix("!", {asSubject_[variable], atom("..")})});
  if (variable == keyed_)
    return filter(std::move(all),
                  {filter(atom("@*"), {keys_.selectNode(variable, ir::NodeKind::Attribute)})});
  if (!asObject_.contains(variable))
    return all;
  const Expr names =
      infix("!", {asObject_[variable], atom("(@rdf:resource, @rdf:nodeID)"), call("string", {})});
  const Expr set = module_.declare(module_.nameOf(variable) + "-names", module_.local("set", {names}));
  return filter(std::move(all), {call("map:contains", {set, atom("string(@*)")})});
}

/// The step from a description to its triples.
Expr Solutions::propertiesOf(const ir::TriplePattern &pattern) {
  std::string step = "*";
  if (const auto *predicate = std::get_if<ir::Term>(&pattern.predicate)) {
    const PropertyName name = propertyNameOf(predicate->text).value();
    const auto own = llvm::find_if(plan_.prefixes,
                                   [&](const ir::Prefix &prefix) { return prefix.iri == name.namespaceUri; });
    step =
        module_.prefixFor(std::string(name.namespaceUri), own == plan_.prefixes.end() ? "" : own->name) + ":";
    step += name.localName;
  }
  std::vector<Expr> tests;
  if (const auto *object = std::get_if<ir::Term>(&pattern.object)) {
    // The first test is the one that an index can answer.
    const bool isIri = object->kind == ir::TermKind::Iri;
    if (isIri || !object->text.empty())
      tests.push_back(infix("=", {atom(isIri ? "@rdf:resource" : "text()"), literal(object->text)}));
    if (!isIri || object->text.empty())
      tests.push_back(infix("=", {module_.local("object", {atom(".")}), literal(encodeTerm(*object))}));
  }
  if (!source_.withEntailed || conjunction_.statedOnly)
    tests.push_back(atom("not(processing-instruction(entailed))"));
  return filter(atom(step), std::move(tests));
}

Scope Solutions::loopOver(const ir::TriplePattern &pattern, Expr triples, const ir::Variables &wanted) {
  Scope scope;
  scope.clauses.push_back(forClause(triple_, std::move(triples)));
  const std::array positions = {pattern.subject, pattern.predicate, pattern.object};
  constexpr const char *readers[] = {"subject", "predicate", "object"};
  for (size_t index = 0; index < positions.size(); ++index) {
    const auto *variable = std::get_if<ir::VarId>(&positions[index]);
    if (!variable || (!wanted.contains(*variable) && llvm::count(positions, positions[index]) == 1))
      continue;
    const std::string name = module_.nameOf(*variable);
    const Expr term = module_.local(readers[index], {atom(triple_)});
    scope.clauses.push_back(scope.bound.insert(*variable) ? letClause(name, term)
                                                          : whereClause(infix("=", {term, atom(name)})));
  }
  return scope;
}

} // namespace xrqc::backends::xquery
