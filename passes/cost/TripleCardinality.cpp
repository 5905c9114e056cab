#include "ir/PathGuard.h"
#include "passes/cost/Cardinality.h"

#include <cmath>

namespace xrqc::passes {
namespace {

ir::PredicateStatistics statisticsFor(const ir::Term &predicate, const ir::RdfCatalog &catalog) {
  constexpr uint64_t guessedTriples = 100'000, guessedPredicates = 100;
  if (auto known = catalog.predicates.find(predicate.text); known != catalog.predicates.end())
    return known->second;
  const uint64_t all = catalog.triples.value_or(guessedTriples);
  const uint64_t triples = predicate.kind == ir::TermKind::Unbound ? all : all / guessedPredicates;
  return {.triples = triples, .subjects = triples / 2, .objects = triples / 10};
}

Cardinality estimateTriple(const ir::TriplePattern &pattern, const ir::RdfCatalog &catalog) {
  const ir::TripleShape shape = ir::shapeOf(pattern);
  const ir::PredicateStatistics statistics = statisticsFor(shape[1], catalog);
  Cardinality result{static_cast<double>(statistics.triples)};
  auto note = [&](const ir::TermOrVariable &place, uint64_t count) {
    const double values = std::max<uint64_t>(1, count ? count : statistics.triples);
    if (const auto *variable = std::get_if<ir::VarId>(&place))
      result.distinct[*variable] = values;
    else
      result.rows /= values;
  };
  note(pattern.subject, statistics.subjects);
  note(pattern.object, statistics.objects);
  if (const auto *predicate = std::get_if<ir::VarId>(&pattern.predicate))
    result.distinct[*predicate] = 100;
  if (auto known = catalog.matches.find(shape); known != catalog.matches.end())
    result.rows = known->second;
  // Statistics may be stale, and do not count the triples that reformulation adds.
  result.rows = std::max(1.0, result.rows);
  return result.scaled(1);
}

/// The low estimate is the geometric mean of the two extremes.
Cardinality joinTriples(const Cardinality &left, const Cardinality &right, const ir::RdfCatalog &catalog,
                        Bias bias) {
  const Cardinality joined = left.joinedWith(right);
  const double divisor = left.rows * right.rows / joined.rows;
  const double resources = static_cast<double>(catalog.triples.value_or(0));
  return bias == Bias::Low && divisor > 1.5 && resources > divisor
             ? joined.scaled(std::sqrt(divisor / resources))
             : joined;
}

} // namespace

Scan estimateScan(llvm::ArrayRef<ir::TriplePattern> patterns, const ir::RdfCatalog &catalog, Bias bias) {
  std::vector<Cardinality> rest;
  for (const ir::TriplePattern &pattern : patterns)
    rest.push_back(estimateTriple(pattern, catalog));
  // A store starts from the rarest pattern, and goes on with the one that adds the fewest rows.
  Scan scan;
  while (!rest.empty()) {
    auto next = rest.begin();
    Cardinality joined = joinTriples(scan.result, *next, catalog, bias);
    for (auto other = next + 1; other != rest.end(); ++other) {
      if (Cardinality candidate = joinTriples(scan.result, *other, catalog, bias);
          candidate.rows < joined.rows) {
        joined = std::move(candidate);
        next = other;
      }
    }
    scan.visits += scan.result.rows + joined.rows;
    scan.result = std::move(joined);
    rest.erase(next);
  }
  return scan;
}

double shareOnPath(llvm::ArrayRef<ir::TriplePattern> patterns, ir::VarId variable,
                   llvm::ArrayRef<ir::PathGuard::Link> links, const ir::RdfCatalog &catalog) {
  for (const ir::TriplePattern &pattern : patterns) {
    const auto statistics = catalog.predicates.find(ir::shapeOf(pattern)[1].text);
    const bool isSubject = pattern.subject == ir::TermOrVariable(variable);
    if (statistics == catalog.predicates.end() ||
        (!isSubject && pattern.object != ir::TermOrVariable(variable)))
      continue;
    const ir::NodeSample &sample =
        isSubject ? statistics->second.subjectSample : statistics->second.objectSample;
    // Half a hit keeps a path that the sample missed from counting as empty.
    double hits = 0.5;
    for (const auto &[fragment, count] : sample.counts)
      if (const auto uri = ir::parseNodeUri(fragment); uri && ir::mayLeadTo(links, nullptr, *uri))
        hits += count;
    if (sample.size > 0)
      return std::min(1.0, hits / sample.size);
  }
  // A mapped store would take longer to sample than to answer, and a wrong guess costs little there.
  return catalog.remote ? 1 : 0.1;
}

} // namespace xrqc::passes
