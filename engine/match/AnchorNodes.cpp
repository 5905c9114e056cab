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

  bool visitEveryNode() {
    for (NodeId node = 0; node < forest_.size(); ++node) {
      ticker_.tick();
      if (fits(node) && !visit_(node))
        return false;
    }
    return true;
  }

private:
  static constexpr size_t piece = 64;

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
  if (anchor.source == Anchor::Source::Nothing)
    return true;
  if (anchor.source == Anchor::Source::Constant)
    return walk.visitAll(nodesWithUriOf(forest, anchor.constant));
  if (anchor.source == Anchor::Source::Keys)
    return walk.visitAll(keys.nodesOf(forest, anchor.variable));
  const ResolvedTest &test = twig.nodes[anchor.node].test;
  if (test.kind == StoredKind::Document)
    return walk.visitAll(forest.documents, {0, forest.documents.size()});
  const std::optional<Label> label = test.listLabel();
  if (!label)
    return walk.visitEveryNode();
  if (!anchor.looksUpValues)
    return walk.visitAll(forest.lists, forest.listOf(*label));
  return walk.visitAll(anchor.value ? forest.attributesWith(*label, *anchor.value)
                                    : forest.attributesWith(*label, keys.textsOf(anchor.variable)));
}

} // namespace xrqc::engine
