#include "engine/xml/ForestBuilder.h"

#include "engine/load/Limits.h"

#include <llvm/ADT/STLExtras.h>

#include <numeric>

namespace xrqc::engine {
namespace {

bool isListed(const PathRecord &path) {
  return path.kind == StoredKind::Element || path.kind == StoredKind::Attribute;
}

Buffer<NodeId> findTextWraps(const Buffer<uint32_t> &textStarts) {
  Buffer<NodeId> wraps;
  for (size_t node = 1; node < textStarts.size(); ++node)
    if (textStarts[node] < textStarts[node - 1])
      wraps.push(node);
  return wraps;
}

void buildLists(Forest &forest) {
  const llvm::ArrayRef<PathRecord> paths = forest.paths.all();
  Buffer<uint32_t> starts(2 * forest.names.size() + 1);
  for (const PathRecord &path : paths)
    if (isListed(path))
      starts[path.label() + 1] += path.nodes;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  Buffer<NodeId> lists;
  lists.extend(starts[starts.size() - 1]);
  std::vector<uint32_t> next(starts.begin(), starts.end());
  NodeId node = 0;
  for (const uint32_t path : forest.pathIds.all()) {
    if (isListed(paths[path]))
      lists[next[paths[path].label()]++] = node;
    ++node;
  }
  forest.lists = std::move(lists);
  forest.listStarts = std::move(starts);
}

void buildValueIndex(Forest &forest) {
  const llvm::ArrayRef<PathRecord> paths = forest.paths.all();
  const size_t buckets = forest.values.size() / 2 + 1;
  Buffer<NodePair> placed;
  Buffer<uint32_t> starts(buckets + 1);
  NodeId node = 0;
  for (const uint32_t path : forest.pathIds.all()) {
    if (paths[path].kind == StoredKind::Attribute) {
      const auto bucket =
          static_cast<uint32_t>(Forest::bucketOf(paths[path].label(), forest.stringValue(node), buckets));
      placed.push({bucket, node});
      ++starts[bucket];
    }
    ++node;
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Buffer<NodeId> attributes(placed.size());
  for (size_t index = placed.size(); index-- > 0;)
    attributes[--starts[placed[index].first]] = placed[index].second;
  forest.attributesByValue = std::move(attributes);
  forest.valueStarts = std::move(starts);
}

void buildChildGroups(Forest &forest) {
  Buffer<ChildGroup> groups;
  Buffer<NodeId> grouped;
  std::vector<std::pair<Label, NodeId>> children;
  for (NodeId parent = 0; parent < forest.size(); ++parent) {
    if (!forest.isWide(parent))
      continue;
    children.clear();
    for (NodeId node = forest.attributesEnd(parent); node < forest.endOf(parent); node = forest.endOf(node))
      if (const PathRecord &path = forest.pathOf(node); path.hasUri())
        children.emplace_back(path.label(), node);
    std::stable_sort(children.begin(), children.end(), llvm::less_first());
    for (size_t index = 0; index < children.size(); ++index) {
      if (index == 0 || children[index].first != children[index - 1].first)
        groups.push({parent, children[index].first, static_cast<uint32_t>(grouped.size())});
      grouped.push(children[index].second);
    }
  }
  groups.push({noNode, 0, static_cast<uint32_t>(grouped.size())});
  forest.childGroups = std::move(groups);
  forest.groupedChildren = std::move(grouped);
}

/// The estimator of Haas and Stokes: the more values a sample has only once, the more it has missed.
uint32_t estimateDistinct(llvm::MutableArrayRef<uint32_t> sample, uint32_t population) {
  if (sample.empty())
    return 0;
  llvm::sort(sample);
  double distinct = 0;
  double singles = 0;
  for (size_t index = 0; index < sample.size(); ++index) {
    if (index > 0 && sample[index] == sample[index - 1])
      continue;
    ++distinct;
    if (index + 1 == sample.size() || sample[index] != sample[index + 1])
      ++singles;
  }
  const auto size = static_cast<double>(sample.size());
  const double estimate = distinct / (1 - (1 - size / population) * singles / size);
  return static_cast<uint32_t>(std::min<double>(estimate + 0.5, population));
}

/// Looks at evenly spaced nodes of each path.
void estimateDistinctValues(const Forest &forest, Buffer<PathRecord> &paths) {
  constexpr uint32_t sampleLimit = 512;
  constexpr size_t hashedBytes = 64;
  struct Sampler {
    size_t start, size;
    uint32_t stride, skip;
  };
  std::vector<Sampler> samplers;
  samplers.reserve(paths.size());
  size_t total = 0;
  for (const PathRecord &path : paths) {
    const uint32_t stride = path.nodes / sampleLimit + 1;
    samplers.push_back({total, 0, stride, 0});
    total += path.nodes / stride + 1;
  }
  std::vector<uint32_t> hashes(total);
  NodeId node = 0;
  for (const uint32_t path : forest.pathIds.all()) {
    if (Sampler &sampler = samplers[path]; sampler.skip-- == 0) {
      sampler.skip = sampler.stride - 1;
      const std::string_view value = forest.stringValue(node);
      hashes[sampler.start + sampler.size++] = hashText(value.substr(0, hashedBytes)) + value.size();
    }
    ++node;
  }
  for (size_t path = 0; path < paths.size(); ++path)
    paths[path].distinctValues =
        estimateDistinct({hashes.data() + samplers[path].start, samplers[path].size}, paths[path].nodes);
}

Buffer<NodePair> reversedPairs(const Buffer<NodePair> &pairs) {
  Buffer<NodePair> reversed;
  for (const NodePair pair : pairs)
    reversed.push({pair.second, pair.first});
  std::sort(reversed.begin(), reversed.end());
  return reversed;
}

} // namespace

void ForestBuilder::renumber(NodeColumns &added) {
  const PathTable &local = added.paths;
  std::vector<uint32_t> pathNumbers(local.records.size());
  std::vector<uint32_t> ordinalShifts(local.records.size());
  for (size_t number = 0; number < local.records.size(); ++number) {
    const PathRecord &path = local.records[number];
    if (number > 0)
      pathNumbers[number] = nodes_.paths.extend(pathNumbers[path.parent], path.kind, local.nameOf(path));
    nodes_.paths.records[pathNumbers[number]].nodes += path.nodes;
    if (path.kind == StoredKind::Attribute || !path.hasUri())
      ordinalShifts[number] = nodes_.values.size();
  }
  const NodeId shift = nodes_.size();
  const auto textShift = static_cast<uint32_t>(nodes_.text.size());
  for (size_t node = 0; node < added.size(); ++node) {
    added.ordinals[node] += ordinalShifts[added.pathIds[node]];
    added.pathIds[node] = pathNumbers[added.pathIds[node]];
    added.parents[node] += shift;
    added.ends[node] += shift;
    added.textStarts[node] += textShift;
  }
  added.parents[0] = noNode;
  for (NodePair &alias : added.aliases)
    alias = {alias.first + shift, alias.second + shift};
}

void ForestBuilder::add(std::string_view uri, ParsedDocument document) {
  NodeColumns &added = document.nodes;
  limits::checkCount(nodes_.size() + added.size(), limits::items, "nodes");
  limits::checkCount(nodes_.values.size() + added.values.size(), limits::values, "attributes and comments");
  for (size_t id = 0; id < document.idOwners.size(); ++id)
    ids_.insert(Forest::hashOfId(documents_.size(), document.ids[id]), nodes_.size() + document.idOwners[id]);
  documents_.push(nodes_.size());
  uris_.intern(uri);

  renumber(added);
  nodes_.pathIds.absorb(std::move(added.pathIds));
  nodes_.parents.absorb(std::move(added.parents));
  nodes_.ends.absorb(std::move(added.ends));
  nodes_.ordinals.absorb(std::move(added.ordinals));
  nodes_.textStarts.absorb(std::move(added.textStarts));
  nodes_.text.absorb(std::move(added.text));
  nodes_.values.absorb(std::move(added.values));
  nodes_.aliases.absorb(std::move(added.aliases));
}

Forest ForestBuilder::finish() && {
  Forest forest;
  nodes_.textStarts.push(static_cast<uint32_t>(nodes_.text.size()));
  forest.textWraps = findTextWraps(nodes_.textStarts);
  forest.sharers = reversedPairs(nodes_.aliases);
  forest.pathIds = std::move(nodes_.pathIds);
  forest.parents = std::move(nodes_.parents);
  forest.ends = std::move(nodes_.ends);
  forest.ordinals = std::move(nodes_.ordinals);
  forest.textStarts = std::move(nodes_.textStarts);
  forest.text = std::move(nodes_.text);
  forest.values = std::move(nodes_.values).finish();
  forest.aliases = std::move(nodes_.aliases);
  forest.names = std::move(nodes_.paths.names).finish();
  forest.documents = std::move(documents_);
  forest.documentUris = std::move(uris_).finish();
  forest.ids = std::move(ids_).finish();

  // Estimating reads values through the summary, so it fills in a copy.
  Buffer<PathRecord> estimated;
  estimated.append(nodes_.paths.records.begin(), nodes_.paths.records.size());
  forest.paths = std::move(nodes_.paths.records);
  estimateDistinctValues(forest, estimated);
  forest.paths = std::move(estimated);

  buildLists(forest);
  buildValueIndex(forest);
  buildChildGroups(forest);
  return forest;
}

} // namespace xrqc::engine
