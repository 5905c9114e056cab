#include "annotations/link/Pointers.h"

#include "annotations/link/Selectors.h"

#include <llvm/ADT/BitVector.h>

namespace xrqc::annotations {
namespace {

llvm::BitVector termsAt(const Statements &statements, std::string_view predicate, size_t place) {
  llvm::BitVector terms(statements.termCount());
  for (const Triple &triple : statements.withPredicate(oa::iri(predicate)))
    terms.set(triple[place]);
  return terms;
}

/// The resources with a source, in the order of their sources, so that each document is copied once.
std::vector<TermId> specificResourcesOf(const Statements &statements, llvm::BitVector &seen) {
  std::vector<TermId> resources;
  const llvm::BitVector selecting = termsAt(statements, "hasSelector", 0),
                        targets = termsAt(statements, "hasTarget", 2);
  for (const Triple &triple : statements.withPredicate(oa::iri("hasSource")))
    if (const TermId resource = triple[0]; !seen[resource] && (selecting[resource] || targets[resource])) {
      seen.set(resource);
      resources.push_back(resource);
    }
  return resources;
}

} // namespace

std::vector<Pointer> findPointers(const Statements &statements, Resolver &resolver,
                                  const runtime::Cancellation &cancellation) {
  std::vector<Pointer> pointers;
  llvm::BitVector isResource(statements.termCount());
  for (const TermId resource : specificResourcesOf(statements, isResource)) {
    cancellation.check();
    pointers.push_back(
        {resource, Pointer::Kind::SpecificResource, resolveSpecificResource(statements, resource, resolver)});
  }

  // The fault of a source is reported with its resource.
  const std::optional<TermId> hasSource = statements.findIri(oa::iri("hasSource"));
  llvm::BitVector used(statements.termCount());
  for (const Triple &triple : statements.all()) {
    used.set(triple[0]);
    if (triple[1] != hasSource || !isResource[triple[0]])
      used.set(triple[2]);
  }
  const llvm::BitVector targets = termsAt(statements, "hasTarget", 2),
                        sources = termsAt(statements, "hasSource", 2);
  for (TermId term = 0; term < statements.termCount(); ++term) {
    if (term % 1024 == 0)
      cancellation.check();
    if (isResource[term] || !(used[term] || sources[term]) || statements.kindOf(term) != ir::TermKind::Iri)
      continue;
    const std::string iri = statements.term(term).text;
    if (const NodeId node = resolver.corpus().find(iri); node != noNode)
      pointers.push_back({term, Pointer::Kind::NodeUri, {node}});
    else if (std::optional<Resolution> resolution =
                 used[term] ? resolver.resolve(iri, targets[term]) : std::nullopt)
      pointers.push_back({term, Pointer::Kind::OtherIri, std::move(*resolution)});
  }
  llvm::sort(pointers, [](const Pointer &left, const Pointer &right) { return left.term < right.term; });
  return pointers;
}

std::string describePointer(const Statements &statements, const Pointer &pointer) {
  constexpr unsigned farthest = 16;
  TermId term = pointer.term;
  for (unsigned distance = 0; distance < farthest; ++distance) {
    if (statements.kindOf(term) == ir::TermKind::Iri)
      return (distance == 0 ? "" : "a resource of ") + ir::formatTerm(statements.term(term));
    const std::vector<Triple> referrers = statements.withObject(term);
    if (referrers.empty())
      break;
    term = referrers[0][0];
  }
  return "an unnamed resource in " +
         ir::formatTerm(statements.term(statements.objects(pointer.term, oa::iri("hasSource")).at(0)));
}

} // namespace xrqc::annotations
