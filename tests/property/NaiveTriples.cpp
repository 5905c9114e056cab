#include "property/Naive.h"

#include <algorithm>

namespace xrqc::property {
namespace {

/// Where the path leads from `start`, as often as it leads there.
std::vector<Term> reach(const Path &path, Term start, bool forward, const std::vector<Triple> &graph) {
  std::vector<Term> ends;
  const auto from = [&](size_t part, Term term) { return reach(path.parts[part], term, forward, graph); };
  if (path.property) {
    for (const Triple &triple : graph)
      if (triple[forward ? 0 : 2] == start && (triple[1] == path.property) == (path.op != '!'))
        ends.push_back(triple[forward ? 2 : 0]);
  } else if (path.op == '^') {
    ends = reach(path.parts[0], start, !forward, graph);
  } else if (path.op == '|') {
    ends = from(0, start);
    std::ranges::copy(from(1, start), std::back_inserter(ends));
  } else if (path.op == '/') {
    for (const Term middle : from(forward ? 0 : 1, start))
      std::ranges::copy(from(forward ? 1 : 0, middle), std::back_inserter(ends));
  } else {
    if (path.op != '+')
      ends.push_back(start);
    for (const Term end : from(0, start))
      addOnce(ends, end);
    for (size_t i = 0; path.op != '?' && i < ends.size(); ++i)
      for (const Term end : from(0, ends[i]))
        addOnce(ends, end);
  }
  return ends;
}

} // namespace

std::vector<Triple> closure(const std::vector<Triple> &stated) {
  const Term type = iri(kRdf + "type"), domain = iri(kRdfs + "domain"), range = iri(kRdfs + "range"),
             subClass = iri(kRdfs + "subClassOf"), subProperty = iri(kRdfs + "subPropertyOf");
  std::vector<Triple> graph = stated;
  for (size_t size = 0; size != graph.size();) {
    size = graph.size();
    const std::vector<Triple> known = graph;
    for (const auto &[about, says, what] : known)
      for (const auto &[s, p, o] : known) {
        if (says == domain && p == about)
          addOnce(graph, {s, type, what});
        if (says == range && p == about && o->kind != TermData::Literal)
          addOnce(graph, {o, type, what});
        if (says == subProperty && p == about)
          addOnce(graph, {s, what, o});
        if (o == about &&
            ((says == subProperty && p == subProperty) || (says == subClass && (p == type || p == subClass))))
          addOnce(graph, {s, p, what});
      }
  }
  return graph;
}

Rows matchTriple(const TriplePattern &pattern, const std::vector<Triple> &graph) {
  Rows all;
  for (const Triple &triple : graph) {
    Rows rows = unify(pattern[1], {triple[1]});
    if (!rows.empty())
      rows = join(join(rows, unify(pattern[0], {triple[0]})), unify(pattern[2], {triple[2]}));
    all.insert(all.end(), rows.begin(), rows.end());
  }
  return all;
}

Rows matchPath(const PathPattern &pattern, const std::vector<Triple> &graph) {
  const bool forward = !pattern.object.constant;
  const Operand &first = forward ? pattern.subject : pattern.object,
                &last = forward ? pattern.object : pattern.subject;
  std::vector<Term> starts;
  for (const Triple &triple : graph)
    for (const Term term : {triple[0], triple[2]})
      addOnce(starts, first.constant ? first.constant : term);
  Rows all;
  for (const Term start : starts)
    for (const Term end : reach(pattern.path, start, forward, graph))
      for (const Row &row : join(unify(first, {start}), unify(last, {end})))
        all.push_back(row);
  return all;
}

} // namespace xrqc::property
