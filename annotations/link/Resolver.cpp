#include "annotations/link/Resolver.h"

#include "ir/NodeUri.h"
#include "ir/Views.h"
#include "ir/Wording.h"

namespace xrqc::annotations {
namespace {

/// `metaid`, `eId` and `id` are likelier than `name`, and those than `rid` and `refid`, which refer to IDs.
int idLikeness(llvm::StringRef name) {
  if (name.equals_insensitive("rid") || name.contains_insensitive("ref"))
    return 0;
  return name.equals_insensitive("id") ? 3 : ir::endsWithIgnoringCase(name, "id") ? 2 : 1;
}

} // namespace

Resolution Resolution::of(const Unresolved &failure) {
  if (failure.kind == Unresolved::Kind::Ambiguous)
    return {noNode, {"the pointer fits several nodes", "make it more exact"}, failure.cause, true};
  if (failure.kind == Unresolved::Kind::Unsupported)
    return {noNode,
            {"the pointer is of a kind that is not converted", "write it as a path or a quote"},
            failure.cause};
  return {noNode,
          {"the document has no such node", "mend the pointer, or use the version that it was made for"},
          failure.cause};
}

Resolver::Resolver(const Corpus &corpus, const Origin &origin, const runtime::Cancellation &cancellation)
    : corpus_(corpus), cancellation_(cancellation), documents_(corpus, origin), isLoaded_(origin.isStoreFile),
      paths_(corpus, cancellation) {}

std::optional<Resolution> Resolver::resolve(std::string_view iri, bool isTarget) {
  if (const NodeId node = corpus_.find(iri); node != noNode)
    return Resolution{node};
  if (const std::optional<uint32_t> document = documents_.find(iri))
    return resolveFragment(fragmentOf(iri), corpus_.documentNode(*document));
  if (const std::optional<Cause> cause = documents_.whyMissing(iri, isTarget))
    return Resolution::of(*cause);
  return std::nullopt;
}

Resolution Resolver::resolveFragment(std::string_view fragment, NodeId scope) {
  try {
    if (const Selections found = paths_.selectFragment(fragment, scope); !found.empty())
      return {onlyNode(corpus_, found)};
    if (const std::optional<Cause> cause = missingIdAttribute(fragment, scope))
      return Resolution::of(*cause);
    throw Unresolved{ir::quote(fragment) + " selects no node"};
  } catch (const Unresolved &failure) {
    return Resolution::of(failure);
  }
}

std::optional<Cause> Resolver::missingIdAttribute(std::string_view fragment, NodeId scope) {
  llvm::StringRef id = fragment;
  if (id.consume_front("element("))
    id.consume_back(")");
  id = id.split('/').first;
  if (!ir::isNodeId(id))
    return std::nullopt;
  const NodeId document = corpus_.documentNodeOf(scope);
  auto likenessOf = [&](NodeId attribute) { return idLikeness(corpus_.nameOf(attribute).localName); };
  const auto [entry, isNew] = idCandidates_.try_emplace(document);
  for (NodeId node = document, end = corpus_.endOf(document); isNew && node < end; ++node) {
    if (node % 4096 == 0)
      cancellation_.check();
    if (corpus_.kindOf(node) != StoredKind::Attribute || likenessOf(node) == 0)
      continue;
    NodeId &best = entry->second.try_emplace(corpus_.stringValue(node), node).first->second;
    // Where an element has the value twice, as in `id` and `metaid`, the special one is there for pointers.
    const bool areTwins =
        corpus_.parentOf(node) == corpus_.parentOf(best) && std::min(likenessOf(node), likenessOf(best)) > 1;
    if (areTwins ? likenessOf(node) < likenessOf(best) : likenessOf(node) > likenessOf(best))
      best = node;
  }
  const auto found = entry->second.find(id);
  if (found == entry->second.end() || corpus_.hasId(corpus_.parentOf(found->second)))
    return std::nullopt;
  const std::string name = corpus_.nameOf(found->second).qualified();
  return Cause{"the fragment is a value of the attribute " + name + ", which is not taken for an ID",
               (isLoaded_ ? "load the store again with --id-attr " : "pass --id-attr ") + name};
}

} // namespace xrqc::annotations
