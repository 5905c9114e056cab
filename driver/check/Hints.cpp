#include "driver/check/Hints.h"

#include "ir/Iri.h"
#include "ir/Vocabulary.h"
#include "ir/Wording.h"

namespace xrqc::checking {
namespace {

constexpr size_t objectsLookedAt = 2000;

llvm::StringRef localPartOf(llvm::StringRef iri) {
  return iri.substr(iri.find_last_of("#/:") + 1);
}

} // namespace

annotations::Origin originOf(const SourceOptions &options, const engine::Instance &files) {
  return {files.naming().base, driver::filesAmong(options).xml, !options.store.empty()};
}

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
      cancellation_(cancellation), files_(sources.state().files(cancellation)),
      predicates_(files_.predicates(sources_.options.entailment)) {}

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
  for (const engine::UsedName &name : files_.corpus().names())
    names.insert({name.isAttribute, std::string(name.localName), std::string(name.namespaceUri)});
  return knownNames_.emplace(std::move(names));
}

annotations::Resolver &Hints::resolver() {
  if (!resolver_)
    resolver_.emplace(files_.corpus(), originOf(sources_.options, files_), cancellation_);
  return *resolver_;
}

std::optional<std::string> Hints::onName(const ir::NodeTest &test) {
  cancellation_.check();
  const bool isAttribute = test.kind == ir::NodeKind::Attribute;
  if (!test.localName ||
      (!sources_.liveXml && files_.corpus().hasName(isAttribute, *test.localName, test.namespaceUri)) ||
      knownNames().empty())
    return std::nullopt;
  const std::string kind = isAttribute ? "attribute" : "element", quoted = ir::quote(*test.localName);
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
  const std::string advice = otherKind.empty() ? ir::suggest(*test.localName, candidates) : otherKind;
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
    return ir::quote(uri) + " is a string, which is not resolved against the base; write <" + uri + ">";
  const std::string start = shown(ir::Term::iri(uri)) + " is no node's URI";
  const std::optional<annotations::Resolution> found = resolver().resolve(uri, true);
  if (found && found->node != annotations::noNode) {
    const std::string own = files_.corpus().uriOf(found->node);
    return own == uri ? std::nullopt : std::optional(start + "; write " + shown(ir::Term::iri(own)));
  }
  const annotations::Documents &documents = resolver().documents();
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
  const std::optional<size_t> nearest = ir::nearestSpelling(name, names);
  return nearest ? "; did you mean " + shown(ir::Term::iri(candidates[*nearest])) + "?" : "";
}

std::optional<std::string> Hints::onNames(const ir::TriplePattern &pattern) const {
  cancellation_.check();
  const auto *predicate = std::get_if<ir::Term>(&pattern.predicate),
             *object = std::get_if<ir::Term>(&pattern.object);
  if (!predicate || sources_.liveRdf)
    return std::nullopt;
  if (!predicates_.has(*predicate))
    return "no triple has the predicate " + shown(*predicate) +
           onMissingIri(predicate->text, predicates_.all());
  if (!object || object->kind != ir::TermKind::Iri || predicate->text != ir::vocabulary::rdfType ||
      predicates_.hasObject(*predicate, *object))
    return std::nullopt;
  std::vector<std::string> candidates;
  for (const ir::Term &each : predicates_.objectsOf(*predicate, objectsLookedAt))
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
  const std::vector<ir::Term> objects = predicates_.objectsOf(*predicate, objectsLookedAt);
  const auto alike = llvm::find_if(objects, [&](const ir::Term &each) { return each.text == object->text; });
  if (alike == objects.end() || llvm::is_contained(objects, *object))
    return {};
  return {"the data has " + shown(*alike) + ", which is another term than " + shown(*object)};
}

std::vector<std::string> Hints::onGraphs(const ir::Triples &triples) const {
  const auto &listed = triples.graph ? plan_.dataset.namedGraphs : plan_.dataset.defaultGraphs;
  if (listed && listed->empty())
    return {triples.graph ? "the dataset has no named graph; add FROM NAMED or --named-graph"
                          : "the dataset's default graph is empty; add FROM or --graph"};
  const auto *constant = triples.graph ? std::get_if<ir::Term>(&*triples.graph) : nullptr;
  const std::vector<std::string> names =
      constant ? std::vector{constant->text} : listed.value_or(std::vector<std::string>());
  if (sources_.liveRdf || names.empty())
    return {};
  const engine::Statements statements = files_.statements();
  const engine::Graphs graphs = files_.graphs();
  for (const std::string &name : names)
    if (const std::optional<engine::TermId> term = statements.findIri(name); !term || !graphs.find(*term))
      return {"no graph is named " + shown(ir::Term::iri(name)) +
              "; SELECT ?g { GRAPH ?g { } } lists the graphs"};
  return {};
}

std::vector<std::string> Hints::onPointers(llvm::ArrayRef<ir::Term> values) {
  if (sources_.liveXml || values.empty())
    return {};
  const bool hasSelectors = files_.statements().findIri(annotations::oa::iri("hasSelector")).has_value();
  std::map<annotations::Cause, std::string> hints;
  for (const ir::Term &value : values) {
    if (value.kind == ir::TermKind::Blank && hasSelectors)
      hints.try_emplace(annotations::selectorCause(), annotations::selectorCause().sentence());
    const std::optional<annotations::Resolution> resolution =
        value.kind == ir::TermKind::Iri ? resolver().resolve(value.text, false) : std::nullopt;
    if (!resolution ||
        (resolution->node != annotations::noNode && files_.corpus().uriOf(resolution->node) == value.text))
      continue;
    const annotations::Cause cause =
        resolution->node == annotations::noNode ? resolution->cause : annotations::spellingCause();
    hints.try_emplace(cause, shown(value) + " is no node's URI: " + cause.sentence());
  }
  constexpr size_t causesShown = 3;
  std::vector<std::string> sentences;
  llvm::append_range(sentences, llvm::make_second_range(hints));
  sentences.resize(std::min(sentences.size(), causesShown));
  return sentences;
}

} // namespace xrqc::checking
