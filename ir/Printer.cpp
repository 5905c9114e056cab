#include "ir/Printer.h"

#include "ir/Analysis.h"
#include "ir/JoinConditions.h"
#include "ir/Views.h"

#include <llvm/ADT/StringExtras.h>

#include <array>

namespace xrqc::ir {
namespace {

std::string formatGuardPath(const Plan &plan, const PathGuard &guard) {
  std::string text = guard.ancestor ? "?" + plan[*guard.ancestor].name : "";
  for (const PathGuard::Link &link : guard.links) {
    text += link.axis == Axis::Child ? "/" : "//";
    switch (link.kind) {
    case NodeKind::Any:
    case NodeKind::Document:
      text += "node()";
      break;
    case NodeKind::Text:
      text += "text()";
      break;
    case NodeKind::Attribute:
      text += "@";
      [[fallthrough]];
    case NodeKind::Element:
      text += link.localName.value_or("*");
    }
  }
  return text.empty() ? "/" : text;
}

/// Plans are shown and kept, so they hold no credentials.
std::string withoutUserInfo(std::string address) {
  const size_t slashes = address.find("://");
  if (slashes == std::string::npos)
    return address;
  const size_t authority = slashes + 3, at = address.rfind('@', address.find_first_of("/?#", authority));
  if (at != std::string::npos && at >= authority)
    address.erase(authority, at + 1 - authority);
  return address;
}

class OperatorPrinter {
public:
  OperatorPrinter(const Plan &plan, OpId id) : plan_(plan), id_(id) {}

  std::string operator()(const FetchXml &fetch) const {
    return "fetch.xml" + list(fetch.outputs) + keys(fetch.keys);
  }

  std::string operator()(const FetchRdf &fetch) const {
    return "fetch.rdf" + list(fetch.outputs) + (fetch.distinct ? "" : " with duplicates") + keys(fetch.keys);
  }

  std::string operator()(const Triples &) const { return "triples"; }
  std::string operator()(const Join &) const { return "join"; }
  std::string operator()(const Union &) const { return "union"; }
  std::string operator()(const Distinct &) const { return "distinct"; }
  std::string operator()(const Project &project) const { return "project" + list(project.variables); }
  std::string operator()(const Filter &filter) const { return "filter " + expression(filter.condition); }

  std::string operator()(const Values &values) const {
    constexpr size_t mostShown = 4;
    const auto &rows = values.table.rows;
    if (rows.empty())
      return "empty" + list(values.table.variables);
    std::string text = "values" + list(values.table.variables);
    for (const std::vector<Term> &row : viewOf(rows).take_front(mostShown)) {
      llvm::ListSeparator space(" ");
      text += " (";
      for (const Term &term : row)
        text += llvm::StringRef(space).str() + expression({term});
      text += ")";
    }
    return rows.size() > mostShown ? text + " and " + std::to_string(rows.size() - mostShown) + " more"
                                   : text;
  }

  std::string operator()(const OrderedJoin &join) const {
    const Variables shared = intersect(outputsOf(plan_, join.left), outputsOf(plan_, join.right));
    const bool binds = join.method.kind == JoinMethod::Kind::Bind;
    if (!shared.empty())
      return (binds ? "bind-join on" : "hash-join on") + list(shared) + adaptation(join.method);
    const JoinComparisons comparisons = comparisonsOfJoin(plan_, id_);
    if (comparisons.empty())
      return "product";
    const std::string name = binds ? "bind" : hasEquality(comparisons) ? "hash" : "sorted";
    return name + "-join by the filter" + adaptation(join.method);
  }

  std::string operator()(const LeftJoin &join) const {
    return "optional" + method(join.method) + (join.condition ? " if " + expression(*join.condition) : "");
  }

  std::string operator()(const Minus &minus) const { return "minus" + method(minus.method); }

  std::string operator()(const Extend &extend) const {
    return "extend ?" + plan_[extend.variable].name + " := " + expression(extend.expression);
  }

  std::string operator()(const Order &order) const { return "order" + sortKeys(order.keys); }

  std::string operator()(const Slice &slice) const {
    return "slice" + (slice.offset ? " offset " + std::to_string(slice.offset) : "") +
           (slice.limit ? " limit " + std::to_string(*slice.limit) : "") + inEachGraph(slice.graph);
  }

  std::string operator()(const Group &group) const {
    std::string text = "group" + list(group.keys);
    for (const Aggregate &aggregate : group.aggregates)
      text += ", ?" + plan_[aggregate.result].name + " := " + std::string(spellingOf(aggregate.kind)) +
              (aggregate.distinct ? "(DISTINCT " : "(") +
              (aggregate.argument ? expression(*aggregate.argument) : "*") +
              (aggregate.order.empty() ? "" : "; ORDER BY" + sortKeys(aggregate.order)) + ")";
    return text;
  }

  std::string operator()(const Closure &closure) const {
    auto end = [&](const TermOrVariable &place) {
      return std::visit([&](const auto &each) { return expression({each}); }, place);
    };
    return "path " + end(closure.subject) + " (" + end(closure.from) + " to " + end(closure.to) + ")" +
           "?*+"[static_cast<size_t>(closure.repeat)] + " " + end(closure.object) +
           inEachGraph(closure.graph);
  }

  std::string operator()(const Prune &prune) const {
    std::vector<std::string> rules;
    if (!prune.sameDocument.empty())
      rules.push_back(formatVariables(plan_, prune.sameDocument) + " by document");
    for (const PathGuard &guard : prune.paths)
      rules.push_back("?" + plan_[guard.variable].name + " by path " + formatGuardPath(plan_, guard));
    return "prune " + llvm::join(rules, ", ");
  }

  std::string operator()(const DocumentFilter &filter) const {
    const bool isParallel = filter.schedule == DocumentFilter::Schedule::Parallel;
    return "filter " + expression(filter.condition) + (isParallel ? ", in parallel" : ", XQuery first");
  }

  std::string operator()(const Service &service) const {
    return (service.silent ? "service silent " : "service ") +
           expression({Term::iri(withoutUserInfo(service.endpoint))}) +
           (service.written ? ", as written" : "") +
           (service.keys.empty() ? "" : ", given" + list(service.keys));
  }

private:
  std::string list(const Variables &variables) const {
    return variables.empty() ? "" : " " + formatVariables(plan_, variables);
  }

  std::string expression(const Expression &each) const { return formatExpression(plan_, each); }

  std::string sortKeys(llvm::ArrayRef<SortKey> all) const {
    std::string text;
    for (const SortKey &key : all)
      text += key.descending ? " DESC(" + expression(key.expression) + ")" : " " + expression(key.expression);
    return text;
  }

  std::string inEachGraph(std::optional<VarId> graph) const {
    return graph ? " in each graph " + expression({*graph}) : "";
  }

  std::string keys(const KeyInput &input) const {
    constexpr std::array names = {" by value", " by path", " by temporary data"};
    if (input.variables.empty())
      return "";
    const std::string batch = input.batchSize == 1 ? ", one a request"
                              : input.batchSize    ? ", " + std::to_string(input.batchSize) + " a batch"
                                                   : "";
    return ", given" + list(input.variables) + names[static_cast<size_t>(input.access)] + batch;
  }

  std::string method(const JoinMethod &each) const {
    return (each.kind == JoinMethod::Kind::Bind ? " binding" + list(each.keys) : "") + adaptation(each);
  }

  static std::string adaptation(const JoinMethod &each) {
    if (!each.breakEven)
      return "";
    return (each.kind == JoinMethod::Kind::Bind ? ", hash past " : ", bind up to ") +
           std::to_string(*each.breakEven) + " keys";
  }

  const Plan &plan_;
  const OpId id_;
};

void printSubtree(const Plan &plan, OpId id, size_t depth, std::string &out) {
  auto line = [&](size_t extra, const std::string &text) {
    out += std::string(2 * (depth + extra), ' ') + text + "\n";
  };
  if (const auto *triples = plan.getIf<Triples>(id)) {
    llvm::ListSeparator dot(" . ");
    std::string text;
    for (const TriplePattern &pattern : triples->patterns)
      text += llvm::StringRef(dot).str() + formatPattern(plan, pattern);
    auto name = [&](const auto &graph) { return "GRAPH " + formatExpression(plan, {graph}) + " "; };
    const std::string where = triples->graph        ? std::visit(name, *triples->graph)
                              : triples->statedOnly ? "stated "
                                                    : "";
    line(0, where + "{ " + text + " }");
    return;
  }
  line(0, formatOperator(plan, id));
  if (const auto *fetch = plan.getIf<FetchXml>(id))
    for (const TreePattern &pattern : fetch->patterns)
      line(1, "XML { " + formatPattern(plan, pattern) + " }");
  if (const auto *fetch = plan.getIf<FetchRdf>(id)) {
    printSubtree(plan, fetch->body, depth + 1, out);
    for (const StringHint &hint : fetch->hints)
      line(1, "hint ?" + plan[hint.variable].name +
                  (hint.regex.empty() ? " is a " + hint.element : " matches " + quoteString(hint.regex)));
  }
  if (const auto *service = plan.getIf<Service>(id))
    printSubtree(plan, service->body, depth + 1, out);
  for (OpId input : inputsOf(plan[id]))
    printSubtree(plan, input, depth + 1, out);
  for (OpId pattern : existsPatternsOf(plan[id])) {
    line(1, "exists");
    printSubtree(plan, pattern, depth + 2, out);
  }
}

} // namespace

std::string formatOperator(const Plan &plan, OpId id) {
  return std::visit(OperatorPrinter(plan, id), plan[id]);
}

std::string formatPlan(const Plan &plan) {
  std::string out;
  auto listGraphs = [&](const char *heading, const std::optional<std::vector<std::string>> &graphs) {
    if (!graphs)
      return;
    out += heading;
    for (const std::string &graph : *graphs)
      out += " " + formatTerm(Term::iri(graph), plan.prefixes);
    out += graphs->empty() ? " nothing\n" : "\n";
  };
  listGraphs("from", plan.dataset.defaultGraphs);
  listGraphs("from named", plan.dataset.namedGraphs);
  printSubtree(plan, plan.root, 0, out);
  return out;
}

} // namespace xrqc::ir
