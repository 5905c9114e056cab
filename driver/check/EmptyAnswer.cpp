#include "driver/check/Hints.h"
#include "driver/check/LastRun.h"
#include "driver/check/Prober.h"
#include "ir/Analysis.h"
#include "ir/Printer.h"
#include "ir/Views.h"
#include "messages/Wording.h"
#include "xrqc/Check.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc {

struct RunObserver::State {
  runtime::Profile profile;
  State *outer = nullptr;
};

namespace checking {
namespace {

thread_local RunObserver::State *currentObserver = nullptr;

/// Lowering adds these bindings, which the query does not have.
ir::TreePattern withoutIdentities(ir::TreePattern pattern) {
  ir::forEachStep(pattern, [](ir::Step &step) {
    llvm::erase_if(step.bindings,
                   [](const ir::Binding &each) { return each.kind == ir::BindingKind::Identity; });
  });
  return pattern;
}

std::string describeGraph(const ir::Plan &plan, const ir::Triples &triples) {
  if (!triples.graph)
    return {};
  const auto *variable = std::get_if<ir::VarId>(&*triples.graph);
  return "GRAPH " +
         (variable ? "?" + plan[*variable].name
                   : ir::formatTerm(std::get<ir::Term>(*triples.graph), plan.prefixes)) +
         " ";
}

/// The patterns at and below an operator, as the query writes them.
std::string describePatterns(const ir::Plan &plan, ir::OpId root, bool isSent = false) {
  constexpr size_t patternsShown = 4;
  bool hasValues = false;
  std::vector<std::string> parts;
  for (const ir::OpId id : ir::postOrder(plan, root)) {
    if (const auto *xml = plan.getIf<ir::FetchXml>(id))
      for (const ir::TreePattern &pattern : xml->patterns)
        parts.push_back("XML { " + ir::formatPattern(plan, withoutIdentities(pattern)) + " }");
    if (const auto *rdf = plan.getIf<ir::FetchRdf>(id))
      parts.push_back(describePatterns(plan, rdf->body, true));
    if (const auto *triples = plan.getIf<ir::Triples>(id)) {
      const std::string graph = describeGraph(plan, *triples);
      for (const ir::TriplePattern &pattern : triples->patterns)
        parts.push_back(graph + "{ " + ir::formatPattern(plan, pattern) + " }");
      if (triples->patterns.empty() && triples->graph)
        parts.push_back(graph + "{ }");
    }
    if (const auto *service = plan.getIf<ir::Service>(id))
      parts.push_back("SERVICE " + describePatterns(plan, service->body));
    hasValues = hasValues || plan.getIf<ir::Values>(id);
  }
  // Beside patterns, it may be one that lists subclasses, and that the query does not have.
  if (hasValues && (parts.empty() || !isSent))
    parts.emplace_back("VALUES");
  if (parts.size() > patternsShown) {
    parts.resize(patternsShown);
    parts.emplace_back("…");
  }
  return llvm::join(parts, " ");
}

/// Why an operator has no row although its first input has some; empty for other operators.
std::string describeLoss(const ir::Plan &plan, ir::OpId id) {
  if (const auto *filter = plan.getIf<ir::Filter>(id))
    return "no solution passes FILTER " + ir::formatExpression(plan, filter->condition);
  if (const auto *filter = plan.getIf<ir::DocumentFilter>(id))
    return "no solution passes " + ir::formatExpression(plan, filter->condition);
  if (const auto *minus = plan.getIf<ir::Minus>(id))
    return "MINUS " + describePatterns(plan, minus->right) + " removes every solution";
  if (const auto *slice = plan.getIf<ir::Slice>(id))
    return slice->limit == 0U ? "LIMIT 0 keeps no solution"
                              : "OFFSET " + std::to_string(slice->offset) + " skips every solution";
  if (plan.getIf<ir::Closure>(id))
    return "no path over " + describePatterns(plan, id) + " connects its ends";
  if (plan.getIf<ir::Prune>(id))
    return "no value from " + describePatterns(plan, id) +
           " is spelled like the URI of a node that the XML pattern matches";
  return {};
}

std::string describeEmptyJoin(const ir::Plan &plan, ir::OpId left, ir::OpId right) {
  const ir::Variables shared = ir::intersect(ir::outputsOf(plan, left), ir::outputsOf(plan, right));
  return "the join of " + describePatterns(plan, left) + " with " + describePatterns(plan, right) +
         (shared.empty() ? "" : " on " + ir::formatVariables(plan, shared)) + " is empty";
}

/// Each line stands on its own, so that those found before time runs out can be shown.
class EmptyAnswer {
public:
  EmptyAnswer(const Plan::State &compiled, const runtime::Cancellation &cancellation,
              runtime::MemoryBudget &memory, std::vector<std::string> &lines)
      : prober_(compiled, cancellation, memory), plan_(prober_.plan),
        hints_(compiled.query, compiled.sources, compiled.catalog.xml.paths, cancellation), lines_(lines) {}

  /// Runs parts of the query, as far as they are on files.
  void probe() { explain(plan_.root, prober_.isLocal(plan_.root)); }

  /// What can be said without knowing which part is empty.
  void addGeneralHints() {
    for (const ir::OpId id : ir::postOrder(plan_, plan_.root))
      if (const auto *fetch = plan_.getIf<ir::FetchXml>(id))
        for (const ir::TreePattern &pattern : fetch->patterns)
          llvm::append_range(lines_, hints_.onPattern(pattern));
  }

private:
  /// With a live store, it may be unknown whether the operator is empty.
  void explain(ir::OpId id, bool isEmpty) {
    const std::vector<ir::OpId> parts = partsOf(id);
    if (parts.empty()) {
      if (isEmpty)
        explainLeaf(id);
      return;
    }
    if (plan_.getIf<ir::Union>(id) && !isEmpty)
      return;
    const bool isJoin = plan_.getIf<ir::Join>(id) || plan_.getIf<ir::FetchRdf>(id);
    bool allHaveRows = true;
    for (const ir::OpId part :
         ir::viewOf(parts).take_front(isJoin || plan_.getIf<ir::Union>(id) ? parts.size() : 1)) {
      if (isEmpty && parts.size() == 1 && describeLoss(plan_, id).empty()) {
        explain(part, true);
        return;
      }
      if (!prober_.hasRows(part)) {
        allHaveRows = false;
        explain(part, prober_.isEmpty(part));
      }
    }
    if (!isEmpty || !allHaveRows)
      return;
    if (isJoin)
      explainJoin(parts);
    else if (std::string loss = describeLoss(plan_, id); !loss.empty())
      lines_.push_back(std::move(loss));
  }

  /// The inputs, with each triple pattern of a conjunction as one of its own.
  std::vector<ir::OpId> partsOf(ir::OpId id) {
    std::vector<ir::OpId> parts;
    if (const ir::Triples *triples = triplesOf(id); triples && triples->patterns.size() > 1)
      for (const ir::TriplePattern &pattern : triples->patterns)
        parts.push_back(ir::addFetch(plan_, ir::Triples{{pattern}, triples->graph, triples->statedOnly}));
    for (const ir::OpId input : ir::inputsOf(plan_[id])) {
      const bool mayBeSplit = plan_.getIf<ir::Join>(id) && (triplesOf(input) || plan_.getIf<ir::Join>(input));
      const std::vector<ir::OpId> inner = mayBeSplit ? partsOf(input) : std::vector<ir::OpId>();
      llvm::append_range(parts, inner.empty() ? std::vector{input} : inner);
    }
    return parts;
  }

  const ir::Triples *triplesOf(ir::OpId id) const {
    const auto *fetch = plan_.getIf<ir::FetchRdf>(id);
    return fetch ? plan_.getIf<ir::Triples>(fetch->body) : nullptr;
  }

  void explainLeaf(ir::OpId id) {
    const auto *xml = plan_.getIf<ir::FetchXml>(id);
    const ir::Triples *triples = triplesOf(id);
    lines_.push_back("nothing matches " + describePatterns(plan_, id));
    if (triples)
      llvm::append_range(lines_, hints_.onGraphs(*triples));
    if (triples && triples->patterns.size() == 1)
      llvm::append_range(lines_, hints_.onPattern(triples->patterns[0]));
    if (!xml || xml->patterns.size() != 1)
      return;
    const std::vector<std::string> hints = hints_.onPattern(xml->patterns[0]);
    llvm::append_range(lines_, hints);
    if (hints.empty() && !suggestAnyDepth(xml->patterns[0]))
      showLongestMatch(xml->patterns[0]);
  }

  /// Says whether the pattern matches once it starts with "//" in place of "/".
  bool suggestAnyDepth(ir::TreePattern pattern) {
    if (pattern.steps.size() < 2 || pattern.steps[1].axis != ir::Axis::Child)
      return false;
    pattern.steps[1].axis = ir::Axis::Descendant;
    const ir::OpId deeper = ir::addFetch(plan_, std::vector{pattern});
    if (!prober_.hasRows(deeper))
      return false;
    lines_.push_back("'/' leads one level down; at any depth, " + describePatterns(plan_, deeper) +
                     " matches");
    return true;
  }

  /// Takes conditions and steps off the end until the pattern matches.
  void showLongestMatch(ir::TreePattern pattern) {
    while (pattern.steps.size() > 1) {
      if (ir::Step &last = pattern.steps.back(); !last.conditions.empty())
        last.conditions.pop_back();
      else
        pattern.steps.pop_back();
      if (const ir::OpId shorter = ir::addFetch(plan_, std::vector{pattern});
          pattern.steps.size() > 1 && prober_.hasRows(shorter)) {
        lines_.push_back("it matches as far as " + describePatterns(plan_, shorter));
        return;
      }
    }
  }

  /// Adds connected parts one by one, until the rows run out.
  void explainJoin(std::vector<ir::OpId> parts) {
    ir::OpId joined = parts.front();
    for (parts.erase(parts.begin()); !parts.empty();) {
      const ir::Variables bound = ir::outputsOf(plan_, joined);
      auto next =
          llvm::find_if(parts, [&](ir::OpId part) { return ir::overlap(bound, ir::outputsOf(plan_, part)); });
      if (next == parts.end())
        next = parts.begin();
      const ir::OpId part = *next, longer = plan_.add(ir::Join{{joined, part}});
      parts.erase(next);
      if (parts.empty() || prober_.isEmpty(longer)) {
        lines_.push_back(describeEmptyJoin(plan_, joined, part));
        for (const ir::VarId variable : ir::intersect(bound, ir::outputsOf(plan_, part)))
          compareValues(variable, joined, part);
        return;
      }
      joined = longer;
    }
  }

  void compareValues(ir::VarId variable, ir::OpId left, ir::OpId right) {
    const std::vector<ir::Term> first = prober_.sample(left, variable),
                                second = prober_.sample(right, variable);
    if (first.empty() || second.empty())
      return;
    lines_.push_back("?" + plan_[variable].name + " is for example " + shownValue(first[0]) +
                     " in the first, and " + shownValue(second[0]) + " in the second");
    if (first[0].kind == ir::TermKind::XmlIri)
      llvm::append_range(lines_, hints_.onPointers(second));
    if (second[0].kind == ir::TermKind::XmlIri)
      llvm::append_range(lines_, hints_.onPointers(first));
  }

  std::string shownValue(ir::Term value) const {
    constexpr size_t longest = 200;
    if (value.kind == ir::TermKind::Blank)
      return "a blank node";
    if (value.text.size() > longest)
      value.text.replace(driver::characterStart(value.text, longest), std::string::npos, "…");
    return ir::formatTerm(value, plan_.prefixes);
  }

  Prober prober_;
  ir::Plan &plan_;
  Hints hints_;
  std::vector<std::string> &lines_;
};

/// Follows the operators without rows down to where the rows ran out.
void explainByProfile(const ir::Plan &plan, const runtime::Profile &profile, ir::OpId id,
                      std::vector<std::string> &lines) {
  auto gaveNothing = [&](ir::OpId each) {
    return profile.lookup(each).runs > 0 && profile.lookup(each).rows == 0;
  };
  auto takesKeys = [&](ir::OpId each) {
    const auto *xml = plan.getIf<ir::FetchXml>(each);
    const auto *rdf = plan.getIf<ir::FetchRdf>(each);
    const auto *service = plan.getIf<ir::Service>(each);
    return (service && !service->keys.empty()) || (xml && !xml->keys.variables.empty()) ||
           (rdf && !rdf->keys.variables.empty());
  };
  const llvm::SmallVector<ir::OpId, 2> inputs = ir::inputsOf(plan[id]);
  const auto *join = plan.getIf<ir::OrderedJoin>(id);
  if (inputs.empty()) {
    lines.push_back(plan.getIf<ir::Values>(id) ? "a pattern cannot match, so no store was asked"
                                               : "nothing matches " + describePatterns(plan, id));
  } else if (plan.getIf<ir::Union>(id)) {
    for (const ir::OpId input : inputs)
      explainByProfile(plan, profile, input, lines);
  } else if (join && profile.lookup(join->left).rows > 0) {
    // A side that was given keys may well match other values, and one that was cut short may have rows.
    if (gaveNothing(join->right) && llvm::none_of(ir::postOrder(plan, join->right), takesKeys))
      explainByProfile(plan, profile, join->right, lines);
    else
      lines.push_back(describeEmptyJoin(plan, join->left, join->right));
  } else if (join && gaveNothing(join->right) && !gaveNothing(join->left)) {
    explainByProfile(plan, profile, join->right, lines);
  } else if (gaveNothing(inputs[0])) {
    explainByProfile(plan, profile, inputs[0], lines);
  } else if (std::string loss = describeLoss(plan, id); !loss.empty()) {
    lines.push_back(std::move(loss));
  }
}

} // namespace

runtime::Profile observed(runtime::Profile profile) {
  if (currentObserver)
    currentObserver->profile = profile;
  return profile;
}

} // namespace checking

RunObserver::RunObserver() : state_(std::make_unique<State>()) {
  state_->outer = std::exchange(checking::currentObserver, state_.get());
}

RunObserver::~RunObserver() {
  checking::currentObserver = state_->outer;
}

bool RunObserver::hadSolutions(const Plan &plan) const {
  return state_->profile.lookup(plan.state().plan.root).rows > 0;
}

std::vector<std::string> RunObserver::explainEmptyAnswer(const Plan &plan, double seconds,
                                                         const StopSource &stop) const {
  const Plan::State &compiled = plan.state();
  if (compiled.plan.describes)
    return {"no resource to describe is the subject of a stated triple"};
  if (hadSolutions(plan))
    return {
        "the query has solutions, but each leaves the template a variable unbound, or a term out of place"};
  runtime::Cancellation budget(&stop.state().cancellation);
  budget.setTimeout(std::chrono::duration<double>(seconds));
  std::vector<std::string> lines;
  auto search = [&] { return checking::EmptyAnswer(compiled, budget, stop.state().memory, lines); };
  checking::untilStopped([&] { search().probe(); });
  if (lines.empty() && state_->profile.count(compiled.plan.root) > 0) {
    checking::explainByProfile(compiled.plan, state_->profile, compiled.plan.root, lines);
    checking::untilStopped([&] { search().addGeneralHints(); });
    if (const Sources::State &sources = compiled.sources.state(); sources.hasXml() && sources.hasRdf())
      lines.emplace_back("'xrqc check' with these sources tells whether the annotations point at nodes");
  }
  return lines;
}

} // namespace xrqc
