#include "driver/check/Hints.h"

#include "frontend/Diagnostics.h"
#include "ir/Iri.h"
#include "ir/Vocabulary.h"

namespace xrqc::checking {
namespace {

/// Copies no name, since every run asks.
bool hasName(const linking::Forest &forest, const ir::NodeTest &test) {
  const std::optional<uint32_t> name = forest.names.find(*test.localName);
  const auto kind =
      test.kind == ir::NodeKind::Attribute ? linking::StoredKind::Attribute : linking::StoredKind::Element;
  return name && llvm::any_of(forest.summary(), [&](const engine::PathRecord &path) {
           return path.localName == *name && path.kind == kind &&
                  (!test.namespaceUri || forest.names[path.namespaceUri] == *test.namespaceUri);
         });
}

auto triplesIn(const engine::Graph &graph, bool withEntailed) {
  return withEntailed && graph.entailed.size() > 0 ? std::vector{&graph.stated, &graph.entailed}
                                                   : std::vector{&graph.stated};
}

llvm::StringRef localPartOf(llvm::StringRef iri) {
  return iri.substr(iri.find_last_of("#/:") + 1);
}

} // namespace

void untilStopped(llvm::function_ref<void()> search) {
  try {
    search();
  } catch (const ir::Error &) {
    return;
  }
}

Hints::Hints(const Query &query, const Sources &sources, const ir::PathSummary &livePaths,
             const runtime::Cancellation &cancellation)
    : plan_(query.state().plan), sources_(sources.state()), livePaths_(livePaths),
      cancellation_(cancellation), files_(sources.state().files(cancellation)) {}

const std::set<Hints::KnownName> &Hints::knownNames() {
  if (knownNames_)
    return *knownNames_;
  std::set<KnownName> names;
  if (sources_.liveXml) {
    for (const ir::PathSummary::Entry &entry : livePaths_.entries)
      if (entry.kind == ir::NodeKind::Attribute || entry.kind == ir::NodeKind::Element)
        names.insert({entry.kind == ir::NodeKind::Attribute, entry.localName, std::nullopt});
    return knownNames_.emplace(std::move(names));
  }
  const linking::Forest &forest = files_.data().forest;
  for (const engine::PathRecord &path : forest.summary())
    if (const bool isAttribute = path.kind == linking::StoredKind::Attribute;
        isAttribute || path.kind == linking::StoredKind::Element)
      names.insert({isAttribute, std::string(forest.names[path.localName]),
                    std::string(forest.names[path.namespaceUri])});
  return knownNames_.emplace(std::move(names));
}

linking::Resolver &Hints::resolver() {
  if (!resolver_)
    resolver_.emplace(files_.data().forest, sources_.options, files_.naming().base, cancellation_);
  return *resolver_;
}

std::optional<std::string> Hints::onName(const ir::NodeTest &test) {
  cancellation_.check();
  if (!test.localName || (!sources_.liveXml && hasName(files_.data().forest, test)) || knownNames().empty())
    return std::nullopt;
  const bool isAttribute = test.kind == ir::NodeKind::Attribute;
  const std::string kind = isAttribute ? "attribute" : "element", quoted = frontend::quote(*test.localName);
  std::vector<std::string> candidates;
  std::optional<std::string> otherNamespace;
  std::string otherKind;
  for (const KnownName &name : knownNames()) {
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
    if (std::optional<std::string> hint = onName(chain.back()->test))
      hints.push_back(std::move(*hint));
    for (const ir::Binding &binding : chain.back()->bindings)
      if (const auto *uri = std::get_if<std::string>(&binding.target);
          uri && binding.kind == ir::BindingKind::Uri)
        if (std::optional<std::string> hint = onNodeUri(*uri))
          hints.push_back(std::move(*hint));
  });
  return hints;
}

/// The URI stands in the query, so that is what to change, and not the options that the annotations need.
std::optional<std::string> Hints::onNodeUri(const std::string &uri) {
  if (sources_.liveXml)
    return std::nullopt;
  if (!ir::hasScheme(uri))
    return frontend::quote(uri) + " is a string, which is not resolved against the base; write <" + uri + ">";
  const std::string start = shown(ir::Term::iri(uri)) + " is no node's URI";
  const std::optional<linking::Resolution> found = resolver().resolve(uri, true);
  if (found && found->node != linking::noNode) {
    const std::string own = linking::uriOf(resolver().forest(), found->node);
    return own == uri ? std::nullopt : std::optional(start + "; write " + shown(ir::Term::iri(own)));
  }
  const linking::Documents &documents = resolver().documents();
  if (const std::string *namesake = documents.find(uri) ? nullptr : documents.namesakeOf(uri))
    return start + "; that document is " + shown(ir::Term::iri(*namesake));
  return found ? std::optional(start + ": " + found->cause.sentence()) : std::nullopt;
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

std::vector<ir::Term> Hints::objectsOf(linking::TermId predicate) const {
  using engine::Pos;
  constexpr size_t objectsLookedAt = 2000;
  const linking::Statements statements(files_.data());
  std::vector<ir::Term> objects;
  for (const auto *triples : triplesIn(files_.data().graph, sources_.options.entailment)) {
    const size_t most = objects.size() + objectsLookedAt;
    for (auto rest = triples->withPrefix(Pos, {predicate, 0, 0}, 1);
         !rest.empty() && objects.size() < most;) {
      const linking::Triple &triple = triples->orders[Pos][rest.first];
      objects.push_back(statements.term(triple[1]));
      rest.first = triples->withPrefix(Pos, triple, 2).last;
    }
  }
  return objects;
}

std::optional<std::string> Hints::onNames(const ir::TriplePattern &pattern) const {
  cancellation_.check();
  const auto *predicate = std::get_if<ir::Term>(&pattern.predicate),
             *object = std::get_if<ir::Term>(&pattern.object);
  if (!predicate || sources_.liveRdf)
    return std::nullopt;
  const engine::Graph &graph = files_.data().graph;
  const linking::Statements statements(files_.data());
  const auto tripleSets = triplesIn(graph, sources_.options.entailment);
  const engine::PredicateCatalog &catalog =
      tripleSets.size() > 1 ? graph.allPredicates : graph.statedPredicates;
  const std::optional<linking::TermId> known = statements.findIri(predicate->text);
  std::vector<std::string> candidates;
  if (!known || !catalog.find(*known)) {
    for (const engine::PredicateRecord &record : catalog.records.all())
      candidates.push_back(statements.term(record.predicate).text);
    return "no triple has the predicate " + shown(*predicate) + onMissingIri(predicate->text, candidates);
  }
  if (!object || object->kind != ir::TermKind::Iri || predicate->text != ir::vocabulary::rdfType)
    return std::nullopt;
  const std::optional<linking::TermId> type = statements.findIri(object->text);
  if (type && llvm::any_of(tripleSets, [&](const auto *triples) {
        return !triples->withPrefix(engine::Pos, {*known, *type, 0}, 2).empty();
      }))
    return std::nullopt;
  for (const ir::Term &each : objectsOf(*known))
    if (each.kind == ir::TermKind::Iri)
      candidates.push_back(each.text);
  return "nothing is of the class " + shown(*object) + onMissingIri(object->text, candidates);
}

std::vector<std::string> Hints::onPattern(const ir::TriplePattern &pattern) {
  if (std::optional<std::string> hint = onNames(pattern))
    return {std::move(*hint)};
  const auto *predicate = std::get_if<ir::Term>(&pattern.predicate),
             *object = std::get_if<ir::Term>(&pattern.object);
  if (!predicate || !object || sources_.liveRdf)
    return {};
  const std::optional<linking::TermId> known = linking::Statements(files_.data()).findIri(predicate->text);
  const std::vector<ir::Term> objects = known ? objectsOf(*known) : std::vector<ir::Term>();
  const auto alike = llvm::find_if(objects, [&](const ir::Term &each) { return each.text == object->text; });
  if (alike == objects.end() || llvm::is_contained(objects, *object))
    return {};
  return {"the data has " + shown(*alike) + ", which is another term than " + shown(*object)};
}

std::vector<std::string> Hints::onPointers(llvm::ArrayRef<ir::Term> values) {
  if (sources_.liveXml || values.empty())
    return {};
  const linking::Statements statements(files_.data());
  const bool hasSelectors = statements.findIri(linking::oa::iri("hasSelector")).has_value();
  std::map<linking::Cause, std::string> hints;
  for (const ir::Term &value : values) {
    if (value.kind == ir::TermKind::Blank && hasSelectors)
      hints.try_emplace(linking::selectorCause(), linking::selectorCause().sentence());
    const std::optional<linking::Resolution> resolution =
        value.kind == ir::TermKind::Iri ? resolver().resolve(value.text, false) : std::nullopt;
    if (!resolution || (resolution->node != linking::noNode &&
                        linking::uriOf(resolver().forest(), resolution->node) == value.text))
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
