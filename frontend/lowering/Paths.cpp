#include "frontend/lowering/Lowering.h"
#include "ir/Analysis.h"

namespace xrqc::frontend {
namespace {

using PathEnd = ir::TermOrVariable;

ir::OpId pathOperator(const PathEnd &subject, const Node &path, const PathEnd &object,
                      LoweringContext &context) {
  JoinInputs inputs(context);
  lowerPath(subject, path, object, inputs, context);
  return inputs.take();
}

ir::OpId fetchExcept(const PathEnd &subject, const std::vector<ir::Term> &excluded, const PathEnd &object,
                     Range place, LoweringContext &context) {
  const ir::VarId predicate = context.hiddenVariable("predicate", place);
  ir::Call test{ir::Function::NotIn, {{predicate}}};
  for (const ir::Term &iri : excluded)
    test.arguments.push_back({iri});
  const ir::OpId all = addGraphFetch({{subject, predicate, object}}, context);
  return excluded.empty() ? all : context.plan.add(ir::Filter{all, {std::move(test)}});
}

ir::OpId negatedSet(const PathEnd &subject, const Node &set, const PathEnd &object,
                    LoweringContext &context) {
  std::vector<ir::Term> forward, backward;
  for (const Node &member : set.children) {
    if (member.kind == Syntax::Inverse)
      backward.push_back(context.constant(member[0]));
    else
      forward.push_back(context.constant(member));
  }
  std::vector<ir::OpId> directions;
  if (!forward.empty() || backward.empty())
    directions.push_back(fetchExcept(subject, forward, object, set.range, context));
  if (!backward.empty())
    directions.push_back(fetchExcept(object, backward, subject, set.range, context));
  return directions.size() == 1 ? directions.front() : context.plan.add(ir::Union{std::move(directions)});
}

/// Binds the variable to each subject and each object of the graph.
ir::OpId graphNodes(ir::VarId node, Range place, LoweringContext &context) {
  ir::Union nodes;
  for (bool asSubject : {true, false}) {
    ir::TriplePattern triple{node, context.hiddenVariable("predicate", place),
                             context.hiddenVariable("end", place)};
    if (!asSubject)
      std::swap(triple.subject, triple.object);
    nodes.inputs.push_back(addGraphFetch({triple}, context));
    ir::Variables &outputs = context.plan.getIf<ir::FetchRdf>(nodes.inputs.back())->outputs;
    outputs = ir::variablesOf(node);
    if (const std::optional<ir::VarId> graph = context.graphVariable())
      outputs.insert(*graph);
  }
  return context.plan.add(std::move(nodes));
}

ir::OpId closureOf(const PathEnd &subject, const Node &path, const PathEnd &object,
                   LoweringContext &context) {
  using Repeat = ir::Closure::Repeat;
  ir::Closure closure{.subject = subject,
                      .object = object,
                      .repeat = path.text == "?"   ? Repeat::ZeroOrOne
                                : mayBeEmpty(path) ? Repeat::ZeroOrMore
                                                   : Repeat::OneOrMore,
                      .from = context.hiddenVariable("from", path.range),
                      .to = context.hiddenVariable("to", path.range),
                      .graph = context.graphVariable()};
  closure.step = pathOperator(closure.from, path[0], closure.to, context);
  auto isVariable = [](const PathEnd &end) { return std::holds_alternative<ir::VarId>(end); };
  if (closure.repeat != Repeat::OneOrMore && isVariable(subject) && isVariable(object)) {
    closure.nodes = graphNodes(closure.from, path.range, context);
  } else if (closure.repeat != Repeat::OneOrMore && closure.graph) {
    JoinInputs inEachGraph(context);
    const ir::Term &end = std::get<ir::Term>(isVariable(subject) ? object : subject);
    inEachGraph.add(context.plan.add(ir::Values{{ir::variablesOf(closure.from), {{end}}}}));
    closure.nodes = inEachGraph.take();
  }
  return context.plan.add(std::move(closure));
}

} // namespace

bool mayBeEmpty(const Node &path) {
  if (path.kind == Syntax::Repeat && path.text != "+")
    return true;
  if (path.kind == Syntax::Alternative)
    return llvm::any_of(path.children, mayBeEmpty);
  const bool isChain =
      path.kind == Syntax::Sequence || path.kind == Syntax::Inverse || path.kind == Syntax::Repeat;
  return isChain && llvm::all_of(path.children, mayBeEmpty);
}

void lowerPath(const PathEnd &subject, const Node &path, const PathEnd &object, JoinInputs &inputs,
               LoweringContext &context) {
  for (const PathEnd *end : {&subject, &object})
    if (const auto *term = std::get_if<ir::Term>(end))
      context.expansion.add(term->text.size() + term->tag.size(), path.range);
  switch (path.kind) {
  case Syntax::Variable:
    return inputs.add({subject, context.variable(path), object});
  case Syntax::Inverse:
    return lowerPath(object, path[0], subject, inputs, context);
  case Syntax::Repeat:
    return inputs.add(closureOf(subject, path, object, context));
  case Syntax::Excluded:
    return inputs.add(negatedSet(subject, path, object, context));
  case Syntax::Sequence: {
    PathEnd from = subject;
    for (const Node &step : path.children) {
      PathEnd to = &step == &path.children.back() ? object : context.hiddenVariable("via", step.range);
      lowerPath(from, step, to, inputs, context);
      from = std::move(to);
    }
    return;
  }
  case Syntax::Alternative: {
    ir::Union branches;
    for (const Node &branch : path.children)
      branches.inputs.push_back(pathOperator(subject, branch, object, context));
    return inputs.add(context.plan.add(std::move(branches)));
  }
  default:
    return inputs.add({subject, context.constant(path), object});
  }
}

} // namespace xrqc::frontend
