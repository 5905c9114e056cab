// Orders each join so that it forms no product which the query does not ask for, and chooses its method: by
// the strategy where it joins the two sides, and otherwise by cost.
//
//   join(fetch.xml {//b {uri ?b}}, fetch.rdf {:ann :wrote ?b})
//     =>   bind-join on ?b (fetch.rdf {:ann :wrote ?b}, fetch.xml {//b {uri ?b}} given ?b by path)

#include "ir/Error.h"
#include "ir/JoinConditions.h"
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
  /// The variables of the right side for which an equality with this side gives keys.
  ir::Variables equated;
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
                   [&](ir::LeftJoin &join) { join.method = planOuterJoin(id, offer); },
                   [&](ir::Minus &minus) { minus.method = planOuterJoin(id, offer); },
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

  /// Whether it is a path that needs all nodes of the graph, unless it gets keys for one of its ends.
  bool scansGraphWithout(ir::OpId id, const ir::Variables &keys) const {
    while (const auto *filter = plan_.getIf<ir::Filter>(id))
      id = filter->input;
    const auto *closure = plan_.getIf<ir::Closure>(id);
    return closure && closure->nodes && !closure->graph &&
           ir::startOf(*closure, keys) != ir::PathStart::Anywhere;
  }

  LeftSide describeLeft(ir::OpId id, const Offer &offer) {
    return {ir::outputsOf(plan_, id), model_.cardinality(id, offer.keys), model_.cost(id, offer.keys),
            sidesOf(id)};
  }

  /// A fixed strategy is about shared variables, and a service that is sent as written sees only its own.
  void addEquated(LeftSide &left, ir::OpId right, const ir::Expression &condition) const {
    if (!strategy_.isAuto() ||
        llvm::any_of(ir::postOrder(plan_, right), [&](ir::OpId id) { return isSentAsWritten(id); }))
      return;
    for (const ir::JoinComparison &comparison :
         ir::comparisonsBetween(condition, left.variables, ir::outputsOf(plan_, right)))
      if (const std::optional<ir::VarId> variable = comparison.keyVariable())
        left.equated.insert(*variable);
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
    const ir::Variables keyable = keyableVariables(plan_, right);
    const bool shares = ir::overlap(keyable, left.variables);
    const ir::Variables keys = ir::intersect(keyable, shares ? left.variables : left.equated);
    const KeyFlow flow{keys, shares ? left.result.distinctOver(keys) : left.result.rows};
    const double unbound = model_.cost(right, inherited.keys);
    const bool overlaps = model_.isRemote(right);
    JoinChoice hash{
        {}, inherited, overlaps ? CostModel::overlapped(left.cost, unbound) : left.cost + unbound};
    const bool isBoundFromAbove = inherited.forced && ir::overlap(inherited.keys.variables, keyable);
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
    if (scansGraphWithout(right, keys))
      return bind;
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
    if (!method.keys.empty() && !choice.offer.forced && !isSentAsWritten(right) &&
        !scansGraphWithout(right, method.keys)) {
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

  ir::JoinMethod planOuterJoin(ir::OpId id, const Offer &offer) {
    const ir::OpId left = ir::inputsOf(plan_[id])[0], right = ir::inputsOf(plan_[id])[1];
    LeftSide side = describeLeft(left, offer);
    for (const ir::Expression *condition : ir::expressionsOf(plan_[id]))
      addEquated(side, right, *condition);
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
        auto *exists = std::get_if<ir::Exists>(&part.node);
        if (!exists)
          return;
        side.equated.clear();
        for (const auto *filter = plan_.getIf<ir::Filter>(exists->pattern); filter;
             filter = plan_.getIf<ir::Filter>(filter->input))
          addEquated(side, exists->pattern, filter->condition);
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
      for (std::vector<ir::OpId> &group : connectedGroups(plan_, *side))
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

  /// Plans a join of two inputs that only the filter above relates, if one can give the other keys.
  bool planByEquality(ir::OpId id, const Offer &offer) {
    const ir::JoinComparisons comparisons = ir::comparisonsOfJoin(plan_, id);
    if (!ir::hasEquality(comparisons))
      return false;
    auto describe = [&](ir::OpId left, ir::OpId right) {
      LeftSide side = describeLeft(left, offer);
      for (const ir::JoinComparison &each : comparisons)
        addEquated(side, right, {ir::Call{each.function, {*each.left, *each.right}}});
      return side;
    };
    // The runtime keeps the left side, so that is the smaller one unless its keys make the other order
    // cheaper.
    ir::OpId left = ir::inputsOf(plan_[id])[0], right = ir::inputsOf(plan_[id])[1];
    if (model_.cardinality(left).rows > model_.cardinality(right).rows)
      std::swap(left, right);
    if (const JoinChoice swapped = choose(describe(right, left), left, offer);
        swapped.method.kind == Kind::Bind && swapped.cost < choose(describe(left, right), right, offer).cost)
      std::swap(left, right);
    const LeftSide side = describe(left, right);
    if (side.equated.empty())
      return false;
    const JoinChoice choice = choose(side, right, offer);
    plan(left, offer);
    plan_[id] = ir::OrderedJoin{left, right, commit(choice, side, right, offer)};
    return true;
  }

  void planInnerJoin(ir::OpId id, const Offer &offer) {
    if (planByEquality(id, offer))
      return;
    const std::vector<ir::OpId> inputs = joinedInputs(plan_, id);
    std::vector<ir::OpId> factors;
    if (inputs.empty()) {
      plan_[id] = ir::Values{{{}, {{}}}};
      return;
    }
    for (std::vector<ir::OpId> &group : connectedGroups(plan_, inputs))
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
