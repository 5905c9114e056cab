#include "engine/match/Anchor.h"

#include "engine/xml/WordSearch.h"

namespace xrqc::engine {
namespace {

/// A node inside a document narrows more than a document, and one constant more than many keys. One at which
/// matching cannot begin still tells the documents, and comes last.
std::optional<Anchor> anchorAtUri(const Twig &twig, ir::Access access) {
  std::optional<Anchor> best;
  int bestRank = 0;
  auto offer = [&](int rank, Anchor anchor) {
    rank += twig.nodes[anchor.node].test.kind == StoredKind::Document ? 0 : 2;
    rank += twig.nodes[anchor.node].mayAnchor ? 4 : 0;
    if (rank >= bestRank) {
      bestRank = rank;
      best = std::move(anchor);
    }
  };
  for (TwigIndex index = 0; index < twig.nodes.size(); ++index) {
    const TwigNode &node = twig.nodes[index];
    if (!node.isRequired)
      continue;
    if (node.test.isImpossible())
      return Anchor{};
    for (const TwigConstant &constant : node.constants) {
      if (constant.kind != ir::BindingKind::Uri)
        continue;
      if (constant.node == noNode)
        return Anchor{};
      offer(1, {.source = Anchor::Source::Constant, .node = index, .constant = constant.node});
    }
    for (const TwigBinding &binding : node.bindings)
      if (access == ir::Access::ByPath && binding.kind == ir::BindingKind::Uri &&
          twig.variables[binding.variable].isKey)
        offer(0, {.source = Anchor::Source::Keys, .node = index, .variable = binding.variable});
  }
  return best;
}

/// Absent if the index does not help, or the search would read more than so many bytes. A few blocks always
/// pay.
std::optional<Anchor> anchorAtWords(const Twig &twig, const Forest &forest, double mostBytes,
                                    const runtime::Cancellation &cancellation) {
  constexpr double fewBytes = 64 << 10;
  std::optional<Anchor> best;
  for (TwigIndex index = 0; index < twig.nodes.size(); ++index) {
    for (const TwigFormula &formula : twig.nodes[index].formulas) {
      if (!formula.phrase || !twig.nodes[index].mayAnchor)
        continue;
      auto candidates = candidatesForPhrase(
          forest, *formula.phrase, static_cast<uint64_t>(std::max(fewBytes, mostBytes)), cancellation);
      if (candidates && (!best || candidates->size() < best->candidates.size()))
        best = {.source = Anchor::Source::Words, .node = index, .candidates = std::move(*candidates)};
    }
  }
  return best;
}

/// Matches the twig against the path summary, and prices each start.
class SummaryMatch {
public:
  SummaryMatch(const Twig &twig, const Forest &forest, size_t keyCount)
      : twig_(twig), forest_(forest), summary_(forest.summary()), keyCount_(keyCount),
        paths_(twig.nodes.size()), sizes_(twig.nodes.size()) {
    for (const PathRecord &path : summary_)
      parents_.push_back(path.parent);
    for (TwigIndex index = 0; index < twig.nodes.size(); ++index)
      if (twig.nodes[index].isRequired)
        required_.push_back(index);
    matchPaths();
  }

  const llvm::BitVector &pathsOf(TwigIndex index) const { return paths_[index]; }

  Anchor cheapestAnchor(const runtime::Cancellation &cancellation) && {
    for (const TwigIndex index : required_) {
      sizes_[index] = sizeOf(index);
      if (sizes_[index].nodes == 0)
        return {};
    }
    Anchor best;
    double bestCost = 0;
    for (const TwigIndex index : required_) {
      if (!twig_.nodes[index].mayAnchor)
        continue;
      Anchor anchor = scanOf(index);
      double cost = scanCost(index) + costFrom(index, index, sizes_[index].nodes);
      if (anchor.looksUpValues) {
        const double lookUps = anchor.value ? 1 : static_cast<double>(keyCount_);
        const double saving =
            scanCost(index) + sizes_[index].nodes * (1 - sizes_[index].passing) - 3 * lookUps;
        anchor.looksUpValues = saving > 0;
        cost -= std::max(0.0, saving);
      }
      if (index == 0 || cost < bestCost) {
        best = std::move(anchor);
        bestCost = cost;
      }
    }
    // The search splits so many bytes into words in the time of one visit.
    constexpr double bytesPerVisit = 16;
    const double mostBytes = std::min(bytesPerVisit * bestCost, static_cast<double>(forest_.text.size()) / 2);
    if (std::optional<Anchor> words = anchorAtWords(twig_, forest_, mostBytes, cancellation))
      best = std::move(*words);
    best.paths = pathsOf(best.node);
    return best;
  }

private:
  struct Size {
    double nodes = 0;
    /// The share of them that passes the tests of values and URIs.
    double passing = 1;
  };

  /// With a look-up by value, wherever one is possible.
  Anchor scanOf(TwigIndex index) const {
    const TwigNode &node = twig_.nodes[index];
    Anchor anchor{.source = Anchor::Source::Scan, .node = index};
    if (node.test.kind != StoredKind::Attribute || !node.test.listLabel())
      return anchor;
    for (const TwigBinding &binding : node.bindings) {
      if (binding.kind == ir::BindingKind::Val && twig_.variables[binding.variable].isKey) {
        anchor.looksUpValues = true;
        anchor.variable = binding.variable;
      }
    }
    for (const TwigFormula &formula : node.formulas) {
      const ir::ValueTest &test = formula.condition->value;
      const auto *text = std::get_if<std::string>(&test.operand);
      if (formula.condition->kind == ir::Condition::Kind::Value && test.comparison == ir::Comparison::Equal &&
          text && !test.normalized) {
        anchor.looksUpValues = true;
        anchor.value = *text;
      }
    }
    return anchor;
  }

  void matchPaths() {
    for (const TwigIndex index : required_) {
      paths_[index].resize(summary_.size());
      for (size_t path = 0; path < summary_.size(); ++path)
        paths_[index][path] = twig_.nodes[index].test.accepts(summary_[path]);
    }
    for (const TwigIndex index : llvm::reverse(required_))
      if (const TwigNode &node = twig_.nodes[index]; node.parent)
        paths_[*node.parent] &= ir::pathsAlong(ir::inverseOf(node.step->axis), paths_[index], parents_);
    for (const TwigIndex index : required_)
      if (const TwigNode &node = twig_.nodes[index]; node.parent)
        paths_[index] &= ir::pathsAlong(node.step->axis, paths_[*node.parent], parents_);
  }

  Size sizeOf(TwigIndex index) const {
    Size size;
    double values = 1;
    for (size_t path = 0; path < summary_.size(); ++path) {
      if (paths_[index][path]) {
        size.nodes += summary_[path].nodes;
        values = std::max<double>(values, summary_[path].distinctValues);
      }
    }
    const TwigNode &node = twig_.nodes[index];
    auto share = [&](ir::BindingKind kind, double wanted) {
      const double distinct = kind == ir::BindingKind::Uri    ? size.nodes
                              : kind == ir::BindingKind::Name ? 2
                                                              : values;
      return wanted < distinct ? wanted / distinct : 1;
    };
    for (const TwigConstant &constant : node.constants)
      size.passing *= share(constant.kind, 1);
    for (const TwigBinding &binding : node.bindings)
      if (twig_.variables[binding.variable].isKey)
        size.passing *= share(binding.kind, static_cast<double>(keyCount_));
    for (const TwigFormula &formula : node.formulas) {
      const bool isEquality = formula.condition->kind == ir::Condition::Kind::Value &&
                              formula.condition->value.comparison == ir::Comparison::Equal;
      size.passing *= isEquality ? share(ir::BindingKind::Val, 1) : 0.3;
    }
    return size;
  }

  /// In visits of a node; passing over one in a scan takes a fraction of that.
  double scanCost(TwigIndex index) const {
    const ResolvedTest &test = twig_.nodes[index].test;
    const llvm::SmallVector<Label, 2> labels = test.listLabels();
    size_t scanned = labels.empty() && test.kind != StoredKind::Document ? forest_.size() : 0;
    for (const Label label : labels)
      scanned += forest_.listOf(label).size();
    return 0.2 * static_cast<double>(scanned);
  }

  /// Of visiting so many nodes for `index`, and of all that lies beyond them.
  double costFrom(TwigIndex index, TwigIndex cameFrom, double visits) const {
    constexpr double visitsPerSlowTest = 50;
    const auto slowTests =
        llvm::count_if(twig_.nodes[index].formulas, [](const TwigFormula &each) { return each.isSlow; });
    double cost = visits * (1 + visitsPerSlowTest * static_cast<double>(slowTests));
    const double alive = visits * sizes_[index].passing;
    for (const TwigEdge &edge : twig_.edgesOf(index)) {
      if (edge.to == cameFrom)
        continue;
      const double there = sizes_[edge.to].nodes;
      const bool findsFew = leadsSideways(edge.axis) ? twig_.selectsOne(edge) : ir::isReverse(edge.axis);
      cost += findsFew ? alive * 0.5 + costFrom(edge.to, index, std::min(alive, there))
                       : alive * 2 + costFrom(edge.to, index, alive * there / sizes_[index].nodes);
    }
    return cost;
  }

  const Twig &twig_;
  const Forest &forest_;
  llvm::ArrayRef<PathRecord> summary_;
  size_t keyCount_;
  std::vector<TwigIndex> required_;
  std::vector<uint32_t> parents_;
  std::vector<llvm::BitVector> paths_;
  std::vector<Size> sizes_;
};

} // namespace

Anchor chooseAnchor(const Twig &twig, const Forest &forest, ir::Access access, size_t keyCount,
                    const runtime::Cancellation &cancellation) {
  std::optional<Anchor> anchor = anchorAtUri(twig, access);
  if (!anchor)
    return SummaryMatch(twig, forest, keyCount).cheapestAnchor(cancellation);
  if (anchor->source != Anchor::Source::Nothing && !twig.nodes[anchor->node].mayAnchor) {
    Anchor scan = SummaryMatch(twig, forest, keyCount).cheapestAnchor(cancellation);
    if (scan.source == Anchor::Source::Scan && !scan.looksUpValues) {
      scan.documents = anchor->source;
      scan.constant = anchor->constant;
      scan.variable = anchor->variable;
    }
    return scan;
  }
  if (anchor->source == Anchor::Source::Constant && forest.kindOf(anchor->constant) == StoredKind::Document) {
    // Below a document there can be much to read.
    const double mostBytes = static_cast<double>(forest.stringValue(anchor->constant).size()) / 2;
    if (std::optional<Anchor> words = anchorAtWords(twig, forest, mostBytes, cancellation))
      return std::move(*words);
  }
  // Matching the summary once spares each key the climb to its root.
  constexpr size_t pathsWorthAClimb = 16;
  if (anchor->source == Anchor::Source::Keys && keyCount * pathsWorthAClimb >= forest.paths.size())
    anchor->paths = SummaryMatch(twig, forest, keyCount).pathsOf(anchor->node);
  return std::move(*anchor);
}

} // namespace xrqc::engine
