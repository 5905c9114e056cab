// Orders each join so that it forms no product which the query does not ask for, and chooses its method: by
// the strategy where it joins the two sides, and otherwise by cost.
//
//   join(fetch.xml {//b {uri ?b}}, fetch.rdf {:ann :wrote ?b})
//     =>   bind-join on ?b (fetch.rdf {:ann :wrote ?b}, fetch.xml {//b {uri ?b}} given ?b by path)

#include "ir/Error.h"
#include "ir/PathStart.h"
#include "passes/Passes.h"
#include "passes/Rewriting.h"
#include "passes/cost/FilterCosts.h"
#include "passes/cost/JoinOrder.h"

namespace xrqc::passes {
namespace {

using Direction = Strategy::Direction;
using Kind = ir::JoinMethod::Kind;

/// The stores that an operator's rows come from.
struct Sides {
  bool xml = false, rdf = false;

  bool operator==(const Sides &) const = default;
  Sides operator|(Sides other) const { return {xml || other.xml, rdf || other.rdf}; }
};

/// The keys that a join above offers to the fetches below.
struct Offer {
  KeyFlow keys;
  /// By a fixed strategy, whose mechanism the fetches must then use.
  bool forced = false;
};

/// What stands on the left of a join.
struct LeftSide {
  ir::Variables variables;
  Cardinality result;
  double cost = 0;
  Sides sides;
};

struct JoinChoice {
  ir::JoinMethod method;
  /// To the right side.
  Offer offer;
  /// Of the join with both its sides.
  double cost = 0;
};

class JoinPlanner {
public:
  JoinPlanner(ir::Plan &plan, const PassContext &context)
      : plan_(plan), context_(context), strategy_(context.strategy), model_(plan, context.catalog) {}

  void plan(ir::OpId id, const Offer &offer) {
    if (plan_.getIf<ir::Join>(id))
      return planInnerJoin(id, offer);
    planExistsPatterns(id, offer);
    std::visit(ir::Overloaded{
                   [&](ir::FetchXml &fetch) { acceptKeys(id, fetch.keys, offer); },
                   [&](ir::FetchRdf &fetch) { acceptKeys(id, fetch.keys, offer); },
                   [&](ir::LeftJoin &join) { join.method = planOuterJoin(join.left, join.right, offer); },
                   [&](ir::Minus &minus) { minus.method = planOuterJoin(minus.left, minus.right, offer); },
                   [&](ir::Closure &closure) { planClosure(closure, offer); },
                   [&](ir::DocumentFilter &filter) { planFiltered(filter, offer); },
                   [&](ir::Service &service) { planService(service, offer); },
                   [&](auto &) {
                     const bool passesKeys = !inputsThatTakeKeys(plan_[id]).empty();
                     for (ir::OpId input : ir::inputsOf(plan_[id]))
                       plan(input, passesKeys ? offer : Offer());
                   },
               },
               plan_[id]);
  }

private:
  Sides sidesOf(ir::OpId id) const {
    Sides sides{plan_.getIf<ir::FetchXml>(id) != nullptr,
                plan_.getIf<ir::FetchRdf>(id) || plan_.getIf<ir::Service>(id)};
    for (ir::OpId input : ir::inputsOf(plan_[id]))
      sides = sides | sidesOf(input);
    return sides;
  }

  /// Such a service comes last and always gets keys: no estimate knows what it costs, or needs, without them.
  bool isSentAsWritten(ir::OpId id) const {
    const auto *service = plan_.getIf<ir::Service>(id);
    return service ? service->written.has_value()
                   : inputsThatTakeKeys(plan_[id]).size() == 1 &&
                         isSentAsWritten(inputsThatTakeKeys(plan_[id]).front());
  }

  LeftSide describeLeft(ir::OpId id, const Offer &offer) {
    return {ir::outputsOf(plan_, id), model_.cardinality(id, offer.keys), model_.cost(id, offer.keys),
            sidesOf(id)};
  }

  void acceptKeys(ir::OpId id, ir::KeyInput &input, const Offer &offer) {
    const auto *xml = plan_.getIf<ir::FetchXml>(id);
    const bool isTargetSide = (xml != nullptr) == (strategy_.direction == Direction::RdfFirst);
    input.variables = ir::intersect(keyableVariables(plan_, id), offer.keys.variables);
    if (offer.forced && !isTargetSide)
      input.variables.clear();
    if (input.variables.empty())
      return;
    if (!offer.forced) {
      input.access = xml ? cheapestAccess(*xml, input.variables) : ir::Access::ByValue;
      return;
    }
    input.access = strategy_.access;
    input.batchSize = strategy_.queryPerTuple ? 1 : 0;
    const bool mayWrite =
        xml ? context_.catalog.xml.takesTemporaryData : context_.catalog.rdf.takesTemporaryData;
    if (input.access == ir::Access::ByData && !mayWrite)
      throw ir::Error(ir::Fault::Usage,
                      "the strategy " + std::string(strategy_.name) + " stores temporary data, so it needs " +
                          (xml ? "an XML store user with the right to create databases"
                               : "the endpoint's Graph Store Protocol address: give it with --rdf-write"));
  }

  JoinChoice choose(const LeftSide &left, ir::OpId right, const Offer &inherited) {
    const ir::Variables keys = ir::intersect(keyableVariables(plan_, right), left.variables);
    const KeyFlow flow{keys, left.result.distinctOver(keys)};
    const double unbound = model_.cost(right, inherited.keys);
    const bool overlaps = model_.isRemote(right);
    JoinChoice hash{
        {}, inherited, overlaps ? CostModel::overlapped(left.cost, unbound) : left.cost + unbound};
    const bool isBoundFromAbove =
        inherited.forced && ir::overlap(inherited.keys.variables, keyableVariables(plan_, right));
    if (keys.empty() || isBoundFromAbove)
      return hash;
    JoinChoice bind{{Kind::Bind, keys}, {flow}, left.cost + model_.cost(right, flow)};

    if (isSentAsWritten(right))
      return bind;

    const Sides sides = sidesOf(right);
    const bool xmlToRdf = left.sides.xml && sides.rdf, rdfToXml = left.sides.rdf && sides.xml;
    if (!strategy_.isAuto() && (xmlToRdf || rdfToXml)) {
      bind.offer.forced = true;
      const bool follows = strategy_.direction == Direction::XmlFirst   ? xmlToRdf
                           : strategy_.direction == Direction::RdfFirst ? rdfToXml
                                                                        : false;
      return follows ? bind : hash;
    }
    // An adaptive join needs its right side ready for keys, whichever method it starts with.
    hash.method.keys = keys;
    // Estimates of triple joins are the least sure. With those on the left, their actual rows decide.
    constexpr double preference = 0.999;
    if (rdfToXml)
      hash.cost *= preference;
    return bind.cost <= hash.cost ? bind : hash;
  }

  /// Plans the right side, and lets a join that was chosen by cost change its method at run time.
  ir::JoinMethod commit(JoinChoice choice, const LeftSide &left, ir::OpId right, const Offer &inherited) {
    ir::JoinMethod &method = choice.method;
    if (!method.keys.empty() && !choice.offer.forced && !isSentAsWritten(right)) {
      const double unbound = model_.cost(right, inherited.keys);
      // A fetch that started at once is partly done by the time the keys are known.
      const bool hasHeadStart = method.kind == Kind::Hash && model_.isRemote(right);
      method.breakEven = model_.breakEven(right, method.keys, hasHeadStart ? unbound - left.cost : unbound);
      if (method.kind == Kind::Hash && method.breakEven == 0U)
        method = {};
      else if (method.kind == Kind::Hash)
        choice.offer.keys = {ir::unite(inherited.keys.variables, method.keys),
                             static_cast<double>(*method.breakEven)};
    }
    plan(right, choice.offer);
    return method;
  }

  ir::JoinMethod planOuterJoin(ir::OpId left, ir::OpId right, const Offer &offer) {
    const LeftSide side = describeLeft(left, offer);
    plan(left, offer);
    return commit(choose(side, right, {}), side, right, {});
  }

  void planExistsPatterns(ir::OpId id, const Offer &offer) {
    if (ir::existsPatternsOf(plan_[id]).empty())
      return;
    const ir::OpId tested = plan_.getIf<ir::LeftJoin>(id) ? id : ir::inputsOf(plan_[id]).front();
    LeftSide side = describeLeft(tested, offer);
    // The pattern never runs beside its input.
    side.cost = 0;
    ir::forEachExpression(plan_[id], [&](ir::Expression &expression) {
      ir::forEachSubexpression(expression, [&](ir::Expression &part) {
        if (auto *exists = std::get_if<ir::Exists>(&part.node))
          exists->breakEven = commit(choose(side, exists->pattern, {}), side, exists->pattern, {}).breakEven;
      });
    });
  }

  void planClosure(const ir::Closure &closure, const Offer &offer) {
    const ir::PathStart start = ir::startOf(closure, offer.keys.variables);
    auto frontier = [&](ir::VarId end) {
      return start == ir::PathStart::Anywhere
                 ? Offer()
                 : Offer{{ir::variablesOf(end), std::max(1.0, offer.keys.count)}};
    };
    plan(closure.step, frontier(start == ir::PathStart::Object ? closure.to : closure.from));
    if (closure.nodes)
      plan(*closure.nodes, frontier(closure.from));
  }

  void planFiltered(const ir::DocumentFilter &filter, const Offer &offer) {
    if (filter.schedule == ir::DocumentFilter::Schedule::Parallel)
      return plan(filter.input, offer);
    const double passing = passingDocuments(std::get<ir::Call>(filter.condition.node), context_.catalog);
    plan(filter.input, {{ir::variablesOf(filter.variable), std::max(1.0, passing)}, !strategy_.isAuto()});
  }

  /// Whatever the strategy, keys reach a service by value, since it stores nothing of ours.
  void planService(ir::Service &service, const Offer &offer) {
    service.keys = ir::intersect(service.written ? ir::outputsOf(plan_, service.body)
                                                 : keyableVariables(plan_, service.body),
                                 offer.keys.variables);
    const PassContext own{serviceCatalog()};
    JoinPlanner(plan_, own).plan(service.body, {{service.keys, offer.keys.count}});
  }

  void flatten(ir::OpId id, std::vector<ir::OpId> &inputs) const {
    const auto *join = plan_.getIf<ir::Join>(id);
    if (!join)
      return inputs.push_back(id);
    for (ir::OpId input : join->inputs)
      flatten(input, inputs);
  }

  std::vector<std::vector<ir::OpId>> connectedGroups(llvm::ArrayRef<ir::OpId> inputs) const {
    std::vector<ir::Variables> outputs;
    for (ir::OpId input : inputs)
      outputs.push_back(ir::outputsOf(plan_, input));
    std::vector<std::vector<ir::OpId>> groups;
    for (const std::vector<size_t> &component : connectedComponents(outputs)) {
      groups.emplace_back();
      for (size_t index : component)
        groups.back().push_back(inputs[index]);
    }
    return groups;
  }

  /// Under a fixed strategy, each side first joins what it can on its own. Constants count to the first side.
  std::vector<ir::OpId> groupBySide(std::vector<ir::OpId> inputs) {
    std::vector<ir::OpId> xml, rdf, units;
    bool hasXml = false, hasRdf = false;
    for (ir::OpId input : inputs) {
      const Sides sides = sidesOf(input);
      hasXml |= sides.xml;
      hasRdf |= sides.rdf;
      const bool isXml = sides == Sides() ? strategy_.direction == Direction::XmlFirst : sides.xml;
      (sides.xml && sides.rdf ? units : isXml ? xml : rdf).push_back(input);
    }
    if (strategy_.isAuto() || !hasXml || !hasRdf)
      return inputs;
    for (const std::vector<ir::OpId> *side : {&xml, &rdf})
      for (std::vector<ir::OpId> &group : connectedGroups(*side))
        units.push_back(group.size() == 1 ? group.front() : plan_.add(ir::Join{std::move(group)}));
    return units;
  }

  LeftSide describePrefix(const JoinPrefix &prefix) const {
    Sides sides;
    for (ir::OpId input : prefix.order)
      sides = sides | sidesOf(input);
    return {prefix.variables, prefix.result, prefix.cost, sides};
  }

  /// Rules out starting on the wrong side of a fixed strategy, unless there is no other way.
  double startCost(ir::OpId first, llvm::ArrayRef<ir::OpId> inputs, const Offer &offer) {
    constexpr double prohibitive = 1e30;
    const bool isDirected =
        strategy_.direction == Direction::XmlFirst || strategy_.direction == Direction::RdfFirst;
    const Sides target{strategy_.direction == Direction::RdfFirst,
                       strategy_.direction == Direction::XmlFirst};
    const bool hasOtherSide =
        llvm::any_of(inputs, [&](ir::OpId input) { return (sidesOf(input) | target) != target; });
    const bool isWrong = isDirected && hasOtherSide && (sidesOf(first) | target) == target;
    if (isSentAsWritten(first))
      return 2 * prohibitive;
    return isWrong ? prohibitive : model_.cost(first, offer.keys);
  }

  ir::OpId planConnected(llvm::ArrayRef<ir::OpId> inputs, const Offer &offer) {
    auto costWith = [&](const JoinPrefix &prefix, ir::OpId next) {
      return prefix.order.empty() ? startCost(next, inputs, offer)
                                  : choose(describePrefix(prefix), next, offer).cost;
    };
    const std::vector<ir::OpId> order = cheapestOrder(plan_, model_, inputs, offer.keys, costWith);
    ir::OpId joined = order.front();
    JoinPrefix prefix = extendPrefix(plan_, model_, {}, joined, offer.keys, model_.cost(joined, offer.keys));
    plan(joined, offer);
    for (ir::OpId next : llvm::drop_begin(order)) {
      const LeftSide left = describePrefix(prefix);
      const JoinChoice choice = choose(left, next, offer);
      prefix = extendPrefix(plan_, model_, std::move(prefix), next, offer.keys, choice.cost);
      joined = plan_.add(ir::OrderedJoin{joined, next, commit(choice, left, next, offer)});
    }
    return joined;
  }

  void planInnerJoin(ir::OpId id, const Offer &offer) {
    std::vector<ir::OpId> inputs, factors;
    flatten(id, inputs);
    if (inputs.empty()) {
      plan_[id] = ir::Values{{{}, {{}}}};
      return;
    }
    for (std::vector<ir::OpId> &group : connectedGroups(inputs))
      factors.push_back(planConnected(groupBySide(std::move(group)), offer));
    // The products that the query asks for come last. The runtime keeps the left side, so the largest
    // factor goes right.
    llvm::stable_sort(factors, [&](ir::OpId left, ir::OpId right) {
      return model_.cardinality(left).rows > model_.cardinality(right).rows;
    });
    ir::OpId product = factors.front();
    for (ir::OpId factor : llvm::drop_begin(factors))
      product = plan_.add(ir::OrderedJoin{factor, product, {}});
    replaceOperator(plan_, id, product);
  }

  ir::Plan &plan_;
  const PassContext &context_;
  const Strategy &strategy_;
  CostModel model_;
};

} // namespace

ir::Plan planJoins(ir::Plan plan, const PassContext &context) {
  JoinPlanner(plan, context).plan(plan.root, {});
  return plan;
}

} // namespace xrqc::passes
