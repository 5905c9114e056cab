#include "annotations/check/PointerCheck.h"

#include "annotations/link/Pointers.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::annotations {
namespace {

constexpr size_t examplesShown = 3;

void countExample(Finding &finding, llvm::function_ref<std::string()> example) {
  if (finding.count++ < examplesShown)
    finding.examples.push_back(example());
}

class Findings {
public:
  void add(const Cause &cause, llvm::function_ref<std::string()> example) {
    countExample(byCause_.try_emplace(cause, Finding{cause}).first->second, example);
  }

  std::vector<Finding> byCount() const {
    std::vector<Finding> all;
    llvm::append_range(all, llvm::make_second_range(byCause_));
    llvm::stable_sort(all,
                      [](const Finding &left, const Finding &right) { return left.count > right.count; });
    return all;
  }

private:
  std::map<Cause, Finding> byCause_;
};

/// Whether the graph says of the pointer's node what it says of the pointer, as after `link`.
bool isLinked(const Statements &statements, const std::vector<Pointer> &pointers, const Pointer &pointer,
              const Corpus &corpus) {
  const std::optional<TermId> node = statements.findIri(corpus.uriOf(pointer.resolution.node));
  // Linking gives blank nodes and other pointers new terms.
  auto mayDiffer = [&](TermId term) {
    const auto found = llvm::partition_point(pointers, [&](const Pointer &each) { return each.term < term; });
    return statements.kindOf(term) == ir::TermKind::Blank ||
           (found != pointers.end() && found->term == term && found->kind != Pointer::Kind::NodeUri);
  };
  auto areRestated = [&](llvm::ArrayRef<Triple> own, llvm::ArrayRef<Triple> ofNode, size_t other) {
    return llvm::all_of(own, [&](const Triple &triple) {
      return llvm::any_of(ofNode, [&, isFree = mayDiffer(triple[other])](const Triple &each) {
        return each[1] == triple[1] && (isFree || each[other] == triple[other]);
      });
    });
  };
  return node && areRestated(statements.withObject(pointer.term), statements.withObject(*node), 0) &&
         (pointer.kind == Pointer::Kind::SpecificResource ||
          areRestated(statements.withSubject(pointer.term), statements.withSubject(*node), 2));
}

/// The IRIs of the first triples, and whether each is an annotation's target.
std::map<std::string, bool> sampleOfIris(const Statements &statements, size_t triples) {
  const std::array targeting = {statements.findIri(oa::iri("hasTarget")),
                                statements.findIri(oa::iri("hasSource"))};
  std::map<std::string, bool> iris;
  for (const Triple &triple : statements.all().take_front(triples))
    for (const size_t place : {0, 2})
      if (statements.kindOf(triple[place]) == ir::TermKind::Iri)
        iris[statements.term(triple[place]).text] |= place == 2 && llvm::is_contained(targeting, triple[1]);
  return iris;
}

} // namespace

Finding findDuplicateIds(const Corpus &corpus) {
  Finding finding{{"elements that share an ID share its URI", "give each an ID of its own"}};
  for (const NodeId element : corpus.elementsWithRepeatedIds())
    countExample(finding, [&] {
      return ir::formatTerm(ir::Term::iri(corpus.uriOf(element))) + ", " +
             std::to_string(corpus.countWithUriOf(element)) + " elements";
    });
  return finding;
}

PointerReport checkPointers(const Statements &statements, bool isSample, const Corpus &corpus,
                            const Origin &origin, const runtime::Cancellation &cancellation) {
  Resolver resolver(corpus, origin, cancellation);
  const std::vector<Pointer> pointers = findPointers(statements, resolver, cancellation);
  uint64_t annotatedNodes = 0;
  Findings findings;
  for (const Pointer &pointer : pointers) {
    auto example = [&] { return describePointer(statements, pointer); };
    const bool isResource = pointer.kind == Pointer::Kind::SpecificResource;
    if (pointer.kind == Pointer::Kind::NodeUri)
      ++annotatedNodes;
    else if (pointer.resolution.node != noNode && !isLinked(statements, pointers, pointer, corpus))
      findings.add(isResource ? selectorCause() : spellingCause(), example);
    else if (pointer.resolution.node == noNode && !(isResource && isSample))
      findings.add(pointer.resolution.cause, example);
  }
  return {annotatedNodes, findings.byCount()};
}

PointerReport checkPointersByAsking(const Statements &statements, size_t triples, const Documents &documents,
                                    NodeUriFilter keepNodeUris) {
  Findings findings;
  std::set<std::string> pending;
  auto add = [&](const Cause &cause, const std::string &iri) {
    findings.add(cause, [&] { return ir::formatTerm(ir::Term::iri(iri)); });
  };
  for (const auto &[iri, isTarget] : sampleOfIris(statements, triples)) {
    if (documents.find(iri))
      pending.insert(iri);
    else if (const std::optional<Cause> cause = documents.whyMissing(iri, isTarget))
      add(*cause, iri);
  }
  uint64_t annotatedNodes = 0;
  if (!pending.empty())
    for (const std::string &uri : keepNodeUris(pending))
      annotatedNodes += pending.erase(uri);
  for (const std::string &iri : pending)
    add({"the store has no node with this URI", "check against the documents' files for the cause"}, iri);
  return {annotatedNodes, findings.byCount()};
}

} // namespace xrqc::annotations
