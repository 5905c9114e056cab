#include "driver/check/Hints.h"

#include "driver/link/Statements.h"
#include "frontend/Diagnostics.h"
#include "ir/Vocabulary.h"

#include <set>

namespace xrqc::checking {
namespace {

struct KnownName {
  bool isAttribute;
  std::string localName;
  /// Absent if the store does not tell.
  std::optional<std::string> namespaceUri;

  auto operator<=>(const KnownName &) const = default;
};

std::set<KnownName> namesOf(const linking::Forest &forest) {
  std::set<KnownName> names;
  for (const stores::embedded::PathRecord &path : forest.summary())
    if (const bool isAttribute = path.kind == linking::StoredKind::Attribute;
        isAttribute || path.kind == linking::StoredKind::Element)
      names.insert({isAttribute, std::string(forest.names[path.localName]),
                    std::string(forest.names[path.namespaceUri])});
  return names;
}

std::set<KnownName> namesOf(const ir::PathSummary &summary) {
  std::set<KnownName> names;
  for (const ir::PathSummary::Entry &entry : summary.entries)
    if (entry.kind == ir::NodeKind::Attribute || entry.kind == ir::NodeKind::Element)
      names.insert({entry.kind == ir::NodeKind::Attribute, entry.localName, std::nullopt});
  return names;
}

llvm::StringRef localPartOf(llvm::StringRef iri) {
  return iri.substr(iri.find_last_of("#/:") + 1);
}

} // namespace

Hints::Hints(const Plan::State &plan, const runtime::Cancellation &cancellation)
    : plan_(plan), cancellation_(cancellation), files_(plan.sources.state().files(cancellation)) {}

std::optional<std::string> Hints::onName(const ir::NodeTest &test) const {
  const std::set<KnownName> names =
      plan_.sources.state().liveXml ? namesOf(plan_.catalog.xml.paths) : namesOf(files_.data().forest);
  if (!test.localName || names.empty())
    return std::nullopt;
  const bool isAttribute = test.kind == ir::NodeKind::Attribute;
  const std::string kind = isAttribute ? "attribute" : "element", quoted = frontend::quote(*test.localName);
  std::vector<std::string> candidates;
  std::optional<std::string> otherNamespace;
  std::string otherKind;
  for (const KnownName &name : names) {
    if (name.localName != *test.localName) {
      if (name.isAttribute == isAttribute)
        candidates.push_back(name.localName);
    } else if (name.isAttribute != isAttribute) {
      otherKind =
          isAttribute ? "an element is: leave out the @" : "an attribute is: write @" + name.localName;
    } else if (test.namespaceUri && name.namespaceUri && test.namespaceUri != name.namespaceUri) {
      otherNamespace = name.namespaceUri;
    } else {
      return std::nullopt;
    }
  }
  if (otherNamespace == ir::vocabulary::xml)
    return "the attribute " + quoted + " is written @xml:" + *test.localName;
  if (otherNamespace)
    return "the " + kind + " " + quoted + " is in " +
           (otherNamespace->empty() ? "no namespace; leave out the prefix"
                                    : "the namespace <" + *otherNamespace + ">; give it a prefix for that");
  const std::string advice = otherKind.empty() ? frontend::suggest(*test.localName, candidates) : otherKind;
  return "no " + kind + " is named " + quoted + (advice.empty() ? "" : "; " + advice);
}

std::vector<std::string> Hints::onPattern(const ir::TreePattern &pattern) {
  std::vector<std::string> hints;
  ir::forEachStep(pattern, [&](llvm::ArrayRef<const ir::Step *> chain) {
    cancellation_.check();
    if (std::optional<std::string> hint = onName(chain.back()->test))
      hints.push_back(std::move(*hint));
    for (const ir::Binding &binding : chain.back()->bindings)
      if (const auto *uri = std::get_if<std::string>(&binding.target);
          uri && binding.kind == ir::BindingKind::Uri)
        llvm::append_range(hints, onPointers(ir::Term::iri(*uri)));
  });
  return hints;
}

std::string Hints::onMissingIri(const std::string &iri, const std::vector<std::string> &candidates) const {
  const llvm::StringRef name = localPartOf(iri);
  std::vector<std::string> names;
  names.reserve(candidates.size());
  for (const std::string &candidate : candidates)
    names.push_back(localPartOf(candidate).str());
  const std::optional<size_t> nearest = frontend::nearestSpelling(name, names);
  return nearest ? "; did you mean " + shown(ir::Term::iri(candidates[*nearest])) + "?" : "";
}

std::vector<std::string> Hints::onPattern(const ir::TriplePattern &pattern) {
  const auto *predicate = std::get_if<ir::Term>(&pattern.predicate),
             *object = std::get_if<ir::Term>(&pattern.object);
  if (!predicate || plan_.sources.state().liveRdf)
    return {};
  const stores::embedded::Graph &graph = files_.data().graph;
  const linking::Statements statements(files_.data());
  const stores::embedded::PredicateCatalog &catalog =
      plan_.sources.state().options.entailment && graph.entailed.size() > 0 ? graph.allPredicates
                                                                            : graph.statedPredicates;
  const std::optional<linking::TermId> known = statements.findIri(predicate->text);
  std::vector<std::string> candidates;
  if (!known || !catalog.find(*known)) {
    for (const stores::embedded::PredicateRecord &record : catalog.records.all())
      candidates.push_back(statements.term(record.predicate).text);
    return {"no triple has the predicate " + shown(*predicate) + onMissingIri(predicate->text, candidates)};
  }
  if (!object)
    return {};

  // The predicate's first few distinct objects.
  constexpr size_t objectsLookedAt = 2000;
  std::vector<ir::Term> objects;
  for (auto rest = graph.stated.withPrefix(stores::embedded::Pos, {*known, 0, 0}, 1);
       !rest.empty() && objects.size() < objectsLookedAt;) {
    const linking::Triple &triple = graph.stated.orders[stores::embedded::Pos][rest.first];
    objects.push_back(statements.term(triple[1]));
    rest.first = graph.stated.withPrefix(stores::embedded::Pos, triple, 2).last;
  }
  if (llvm::is_contained(objects, *object))
    return {};
  for (const ir::Term &each : objects) {
    if (each.text == object->text)
      return {"the data has " + shown(each) + ", which is another term than " + shown(*object)};
    if (each.kind == ir::TermKind::Iri)
      candidates.push_back(each.text);
  }
  const std::string advice =
      predicate->text == ir::vocabulary::rdfType ? onMissingIri(object->text, candidates) : "";
  if (advice.empty())
    return {};
  return {"nothing is stated to be of the class " + shown(*object) + advice};
}

std::vector<std::string> Hints::onPointers(llvm::ArrayRef<ir::Term> values) {
  const Sources::State &sources = plan_.sources.state();
  if (sources.liveXml || values.empty())
    return {};
  if (!resolver_)
    resolver_.emplace(files_.data().forest, sources.options, files_.naming().base, cancellation_);
  const linking::Statements statements(files_.data());
  const bool hasSelectors = statements.findIri(linking::oa::iri("hasSelector")).has_value();
  std::map<linking::Cause, std::string> hints;
  for (const ir::Term &value : values) {
    if (value.kind == ir::TermKind::Blank && hasSelectors)
      hints.try_emplace(linking::selectorCause(), linking::selectorCause().sentence());
    const std::optional<linking::Resolution> resolution =
        value.kind == ir::TermKind::Iri ? resolver_->resolve(value.text, false) : std::nullopt;
    if (!resolution || (resolution->node != linking::noNode &&
                        linking::uriOf(resolver_->forest(), resolution->node) == value.text))
      continue;
    const linking::Cause cause =
        resolution->node == linking::noNode ? resolution->cause : linking::spellingCause();
    hints.try_emplace(cause, shown(value) + " is no node's URI: " + cause.sentence());
  }
  constexpr size_t causesShown = 3;
  std::vector<std::string> sentences;
  llvm::append_range(sentences, llvm::make_second_range(hints));
  sentences.resize(std::min(sentences.size(), causesShown));
  return sentences;
}

} // namespace xrqc::checking
