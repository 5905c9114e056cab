#include "engine/xml/BulkDereferencer.h"

#include "engine/storage/Prefetch.h"
#include "engine/xml/NodeUris.h"
#include "ir/NodeUri.h"

#include <array>
#include <charconv>

namespace xrqc::engine {

/// Paths repeat a few names, which it mostly finds without hashing them.
class BulkDereferencer::NameFinder {
public:
  explicit NameFinder(const StringTable &names) : names_(names) {}

  std::optional<uint32_t> find(std::string_view name) {
    if (name.empty())
      return std::nullopt;
    auto &[known, number] = recent_[(name.size() * 67 + name.front() * 11 + name.back()) % recent_.size()];
    if (known != name) {
      known = name;
      // The table also holds namespace URIs, which may be any text.
      number = ir::isNodeId(name) ? names_.find(name) : std::nullopt;
    }
    return number;
  }

private:
  const StringTable &names_;
  std::array<std::pair<std::string_view, std::optional<uint32_t>>, 512> recent_;
};

Buffer<NodeId> BulkDereferencer::nodesOf(const StringListBuilder &texts) {
  Buffer<NodeId> nodes;
  std::fill_n(nodes.extend(texts.size()), texts.size(), noNode);
  if (forest_.documents.empty())
    return nodes;
  std::vector<Walk> walks;
  std::vector<Step> steps;
  NameFinder names(forest_.names);
  for (uint32_t index = 0; index < texts.size(); ++index) {
    const std::string_view text = texts[index], documentUri = text.substr(0, text.find('#'));
    const std::optional<uint32_t> document = forest_.documentUris.find(documentUri);
    if (!document)
      continue;
    const size_t first = steps.size();
    if (documentUri.size() < text.size() && appendSteps(text.substr(documentUri.size() + 1), names, steps))
      walks.push_back({index, forest_.documents[*document], {first, steps.size()}});
    else
      nodes[index] = dereference(forest_, text);
  }
  if (hasTableFor(walks.size())) {
    walkAll(std::move(walks), steps, nodes);
  } else {
    for (const Walk &walk : walks)
      nodes[walk.text] = dereference(forest_, texts[walk.text]);
  }
  return nodes;
}

/// False unless the path has only steps to elements, with known names, and in their one spelling.
bool BulkDereferencer::appendSteps(std::string_view path, NameFinder &names, std::vector<Step> &steps) {
  const char *at = path.begin(), *end = path.end();
  while (at != end && *at == '/') {
    const char *name = ++at;
    at = std::find_if(at, end, [](char c) { return c == '/' || c == '('; });
    const std::optional<uint32_t> localName = names.find({name, at});
    if (!localName)
      return false;
    uint32_t position = 1;
    if (at != end && *at == '(') {
      const char *digits = at + 1;
      at = std::from_chars(digits, end, position).ptr;
      if (position < 2 || *digits == '0' || at == end || *at++ != ')')
        return false;
    }
    steps.push_back({labelOf(StoredKind::Element, *localName), position});
  }
  return at == end && !path.empty();
}

/// One thread builds it, while the others go on without.
bool BulkDereferencer::hasTableFor(size_t walks) {
  constexpr uint64_t nodesWorthAWalk = 200;
  if ((walks_ += walks) * nodesWorthAWalk > forest_.size() && !isStarted_.exchange(true)) {
    buildTable();
    isBuilt_ = true;
  }
  return isBuilt_;
}

size_t BulkDereferencer::homeOf(NodeId parent, Step step) const {
  uint64_t hash = (uint64_t{parent} << 32 | step.position) * 0x9E3779B97F4A7C15;
  hash = (hash ^ hash >> 32 ^ step.label) * 0xD6E8FEB86659FD93;
  return static_cast<__uint128_t>(hash) * edges_.size() >> 64;
}

/// The edge, or the empty place where it belongs.
const BulkDereferencer::Edge &BulkDereferencer::placeOf(NodeId parent, Step step) const {
  for (size_t at = homeOf(parent, step);; at = at + 1 == edges_.size() ? 0 : at + 1) {
    const Edge &edge = edges_[at];
    if (edge.child == 0 || (edge.parent == parent && edge.label == step.label &&
                            (edge.ordinal & Forest::ordinalMask) == step.position))
      return edge;
  }
}

void BulkDereferencer::buildTable() {
  const llvm::ArrayRef<PathRecord> paths = forest_.paths.all();
  size_t elements = 0;
  for (const PathRecord &path : paths)
    elements += path.kind == StoredKind::Element ? path.nodes : 0;
  edges_ = Buffer<Edge>(elements + elements / 2 + 1);

  const llvm::ArrayRef<uint32_t> pathIds = forest_.pathIds.all(), ordinals = forest_.ordinals.all();
  const llvm::ArrayRef<NodeId> parents = forest_.parents.all();
  auto stepOf = [](const Edge &edge) { return Step{edge.label, edge.ordinal & Forest::ordinalMask}; };
  std::array<Edge, 512> group;
  for (size_t node = 0; node < pathIds.size();) {
    size_t size = 0;
    for (; node < pathIds.size() && size < group.size(); ++node) {
      const PathRecord &path = paths[pathIds[node]];
      group[size] = {parents[node], path.label(), ordinals[node], static_cast<NodeId>(node)};
      size += path.kind == StoredKind::Element ? 1 : 0;
    }
    forEachPrefetched(
        size, [&](size_t index) { return &edges_[homeOf(group[index].parent, stepOf(group[index]))]; },
        [&](size_t index) {
          edges_[&placeOf(group[index].parent, stepOf(group[index])) - edges_.begin()] = group[index];
        });
  }
}

void BulkDereferencer::walkAll(std::vector<Walk> walks, llvm::ArrayRef<Step> steps,
                               Buffer<NodeId> &nodes) const {
  while (!walks.empty()) {
    size_t unfinished = 0;
    forEachPrefetched(
        walks.size(),
        [&](size_t index) { return &edges_[homeOf(walks[index].node, steps[walks[index].steps.first])]; },
        [&](size_t index) {
          Walk walk = walks[index];
          const Edge &edge = placeOf(walk.node, steps[walk.steps.first++]);
          walk.node = edge.child;
          if (edge.child == 0)
            return;
          if (!walk.steps.empty())
            walks[unfinished++] = walk;
          else if ((edge.ordinal & Forest::idFlag) == 0) // An element with an ID has no other spelling.
            nodes[walk.text] = edge.child;
        });
    walks.resize(unfinished);
  }
}

} // namespace xrqc::engine
