#include "engine/match/AnchorNodes.h"

#include "engine/xml/NodeUris.h"

namespace xrqc::engine {
namespace {

/// Takes candidates a piece at a time. They lie far apart, so each would wait for memory at every column that
/// was not asked for in advance.
class AnchorWalk {
public:
  AnchorWalk(const Forest &forest, const Twig &twig, const Anchor &anchor, Ticker &ticker,
             NodeChecker::Visitor visit)
      : forest_(forest), anchor_(anchor), test_(twig.nodes[anchor.node].test), ticker_(ticker),
        visit_(visit) {}

  bool visitAll(llvm::ArrayRef<NodeId> nodes) {
    for (size_t first = 0; first < nodes.size(); first += piece)
      if (!visitPiece(nodes.drop_front(first).take_front(piece)))
        return false;
    return true;
  }

  bool visitAll(const Column<NodeId> &nodes, Range range) {
    for (; !range.empty(); range.first += piece)
      if (!visitPiece(nodes.slice(range.first, std::min(range.first + piece, range.last))))
        return false;
    return true;
  }

  /// Among the nodes in a range of whole documents.
  bool scan(Range nodes) {
    if (test_.kind == StoredKind::Document)
      return visitAll(forest_.documents, within(forest_.documents, {0, forest_.documents.size()}, nodes));
    const llvm::SmallVector<Label, 2> labels = test_.listLabels();
    if (labels.empty())
      return visitEveryNode(nodes);
    if (labels.size() == 1)
      return visitAll(forest_.lists, within(forest_.lists, forest_.listOf(labels.front()), nodes));
    std::vector<NodeId> merged;
    for (const Label label : labels) {
      const Range list = within(forest_.lists, forest_.listOf(label), nodes);
      const auto middle = static_cast<ptrdiff_t>(merged.size());
      llvm::append_range(merged, forest_.lists.slice(list.first, list.last));
      std::inplace_merge(merged.begin(), merged.begin() + middle, merged.end());
    }
    return visitAll(merged);
  }

private:
  static constexpr size_t piece = 64;

  /// The part of an ascending list that holds these nodes.
  Range within(const Column<NodeId> &column, Range list, Range nodes) const {
    if (nodes.size() == forest_.size())
      return list;
    list.first = column.search(list, [&](NodeId node) { return node < nodes.first; });
    return {list.first, column.gallop(list, [&](NodeId node) { return node < nodes.last; })};
  }

  bool visitEveryNode(Range nodes) {
    for (NodeId node = nodes.first; node < nodes.last; ++node) {
      ticker_.tick();
      if (fits(node) && !visit_(node))
        return false;
    }
    return true;
  }

  bool fits(NodeId node) const {
    if (anchor_.paths.empty())
      return test_.accepts(forest_.pathOf(node));
    const uint32_t path = forest_.pathIds[node];
    forest_.pathIds.require(path < anchor_.paths.size());
    return anchor_.paths[path];
  }

  bool visitPiece(llvm::ArrayRef<NodeId> candidates) {
    ticker_.tick(candidates.size());
    llvm::SmallVector<NodeId, piece> nodes;
    forEachPrepared(
        candidates.size(), blockPrefetchDistance,
        [&](size_t index) { forest_.pathIds.prefetch(candidates[index]); },
        [&](size_t index) {
          if (fits(candidates[index]))
            nodes.push_back(candidates[index]);
        });
    for (size_t index = 0; index < nodes.size(); ++index) {
      if (index + 2 < nodes.size()) {
        const NodeId node = nodes[index + 2];
        forest_.ends.prefetch(node);
        forest_.textStarts.prefetch(node);
        forest_.ordinals.prefetch(node);
        if (test_.kind == StoredKind::Attribute)
          forest_.parents.prefetch(node);
      }
      if (index + 1 < nodes.size())
        forest_.text.prefetch(forest_.textStarts.peek(nodes[index + 1]));
      if (!visit_(nodes[index]))
        return false;
    }
    return true;
  }

  const Forest &forest_;
  const Anchor &anchor_;
  const ResolvedTest &test_;
  Ticker &ticker_;
  NodeChecker::Visitor visit_;
};

} // namespace

bool forEachAnchorNode(const Forest &forest, const Twig &twig, const Anchor &anchor, const TwigKeys &keys,
                       Ticker &ticker, NodeChecker::Visitor visit) {
  AnchorWalk walk(forest, twig, anchor, ticker, visit);
  auto nodesNamedBy = [&](Anchor::Source source) {
    if (source == Anchor::Source::Keys)
      return keys.nodesOf(forest, anchor.variable);
    const auto nodes = nodesWithUriOf(forest, anchor.constant);
    return std::vector<NodeId>(nodes.begin(), nodes.end());
  };
  if (anchor.source == Anchor::Source::Nothing)
    return true;
  if (anchor.source == Anchor::Source::Words)
    return walk.visitAll(anchor.candidates);
  if (anchor.source != Anchor::Source::Scan)
    return walk.visitAll(nodesNamedBy(anchor.source));
  if (anchor.looksUpValues) {
    const Label label = *twig.nodes[anchor.node].test.listLabel();
    return walk.visitAll(anchor.value ? forest.attributesWith(label, *anchor.value)
                                      : forest.attributesWith(label, keys.textsOf(anchor.variable)));
  }
  if (anchor.documents == Anchor::Source::Nothing)
    return walk.scan({0, forest.size()});
  NodeId scanned = 0;
  return llvm::all_of(nodesNamedBy(anchor.documents), [&](NodeId node) {
    if (node < scanned)
      return true;
    const NodeId document = forest.documents[forest.documentOf(node)];
    scanned = forest.endOf(document);
    return walk.scan({document, scanned});
  });
}

} // namespace xrqc::engine
