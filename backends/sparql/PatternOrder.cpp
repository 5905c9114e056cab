#include "backends/sparql/PatternOrder.h"

#include "ir/Analysis.h"

namespace xrqc::backends::sparql {

std::optional<ir::Triples> orderToImpose(const ir::Triples &triples, const KeyBlock *keys) {
  std::vector<ir::TriplePattern> rest = triples.patterns;
  auto hasConstant = [](const ir::TriplePattern &each) {
    return llvm::count(ir::shapeOf(each), ir::Term()) < 3;
  };
  const size_t withConstants = llvm::count_if(rest, hasConstant);
  const bool startsAtKeys = keys && keys->match == KeyBlock::Match::Term;
  if (rest.size() < 2 || withConstants == rest.size() || (!startsAtKeys && withConstants != 1))
    return std::nullopt;

  ir::Variables bound = startsAtKeys ? ir::variablesOf(keys->variable) : ir::Variables();
  auto cost = [&](const ir::TriplePattern &pattern) {
    const ir::Variables own = ir::variablesOf(pattern);
    return std::tuple(!ir::overlap(own, bound), bound.empty() && !hasConstant(pattern),
                      ir::subtract(own, bound).size());
  };
  ir::Triples ordered{.graph = triples.graph};
  while (!rest.empty()) {
    const auto next = std::min_element(rest.begin(), rest.end(), [&](const auto &left, const auto &right) {
      return cost(left) < cost(right);
    });
    bound.set_union(ir::variablesOf(*next));
    ordered.patterns.push_back(std::move(*next));
    rest.erase(next);
  }
  return ordered;
}

} // namespace xrqc::backends::sparql
