// Makes one fetch of each largest subtree that reads RDF alone, as far as the endpoint evaluates it as we do
// and forms no product.
//
//   optional(fetch.rdf {?a :p ?x}, fetch.rdf {?a :q ?y})   =>   fetch.rdf (optional({?a :p ?x}, {?a :q ?y}))

#include "ir/EndpointTraits.h"
#include "ir/RdfAnalysis.h"
#include "passes/Passes.h"
#include "passes/Rewriting.h"
#include "passes/rdf/Conditions.h"
#include "passes/rdf/Derivations.h"

namespace xrqc::passes {
namespace {

/// The operators that give the answer its form, which stay with the runtime.
std::vector<ir::OpId> answerOperators(const ir::Plan &plan) {
  std::vector<ir::OpId> chain;
  for (ir::OpId id = plan.root;
       plan.getIf<ir::Slice>(id) || plan.getIf<ir::Distinct>(id) || plan.getIf<ir::Project>(id);
       id = ir::inputsOf(plan[id]).front()) {
    chain.push_back(id);
    if (plan.getIf<ir::Project>(id))
      break;
  }
  return chain;
}

class SubtreePusher {
public:
  SubtreePusher(ir::Plan &plan, ir::EndpointTraits traits, const ir::RdfsSchema &schema)
      : plan_(plan), traits_(traits), schema_(schema) {}

  /// The operator's inputs have been visited. `outer` is what enclosing EXISTS tests substitute.
  void visit(ir::OpId id, const ir::Variables &outer) {
    if (plan_.getIf<ir::Join>(id))
      return pushJoin(id);
    if (plan_.getIf<ir::Filter>(id))
      return pushFilter(id, outer);
    const auto inputs = ir::inputsOf(plan_[id]);
    if (inputs.empty() || !llvm::all_of(inputs, [&](ir::OpId input) { return isComposable(input); }) ||
        llvm::none_of(inputs, [&](ir::OpId input) { return plan_.getIf<ir::FetchRdf>(input); }))
      return;
    if ((inputs.size() > 1 || plan_.getIf<ir::Closure>(id)) &&
        llvm::any_of(inputs, [&](ir::OpId input) { return readsNamedGraph(input); }))
      return;
    // Substituting a variable is the same as joining on it afterwards only for joins and unions.
    if (!plan_.getIf<ir::Union>(id) && ir::overlap(ir::mentionedVariables(plan_, id), outer))
      return;
    if (std::visit([&](const auto &op) { return keepsAnswer(op); }, plan_[id]))
      makeFetch(id);
  }

private:
  using Trait = ir::EndpointTrait;

  bool has(Trait trait) const { return traits_.has(trait); }

  /// The operator that a fetch or a block of values has in the body of a larger fetch.
  ir::OpId bodyOf(ir::OpId id) const {
    const auto *fetch = plan_.getIf<ir::FetchRdf>(id);
    return fetch ? fetch->body : id;
  }

  template <typename... Kinds>
  bool consistsOf(ir::OpId id) const {
    return llvm::all_of(ir::postOrder(plan_, bodyOf(id)),
                        [&](ir::OpId part) { return (plan_.getIf<Kinds>(part) || ...); });
  }

  /// Such a fetch is combined with no other: it goes out under another dataset than the default graph's do.
  bool readsNamedGraph(ir::OpId id) const {
    return llvm::any_of(ir::postOrder(plan_, bodyOf(id)), [&](ir::OpId part) {
      const auto *triples = plan_.getIf<ir::Triples>(part);
      return triples && triples->graph;
    });
  }

  bool isComposable(ir::OpId id) const {
    if (const auto *values = plan_.getIf<ir::Values>(id))
      return isSendable(values->table);
    return plan_.getIf<ir::FetchRdf>(id) &&
           (!has(Trait::MishandlesNesting) ||
            llvm::none_of(ir::postOrder(plan_, bodyOf(id)),
                          [&](ir::OpId part) { return plan_.getIf<ir::Group>(part); }));
  }

  /// A store would rewrite other literals.
  bool isSendable(const ir::TermRows &table) const {
    constexpr size_t mostCells = 300;
    auto isKept = [&](const ir::Term &term) {
      return term.kind == ir::TermKind::Iri
                 ? ir::isLegalIri(term.text)
                 : !has(Trait::HasTwoKindsOfString) && ir::isStringLiteral(term) && term.tag.empty();
    };
    const size_t cells = table.rows.size() * table.variables.size();
    return cells > 0 && cells <= mostCells &&
           std::set(table.rows.begin(), table.rows.end()).size() == table.rows.size() &&
           llvm::all_of(table.rows, [&](const auto &row) { return llvm::all_of(row, isKept); });
  }

  /// Whether it is triple patterns that the endpoint gets as they stand.
  bool isPlainPattern(ir::OpId id) const {
    const auto *triples = plan_.getIf<ir::Triples>(bodyOf(id));
    return triples && llvm::all_of(triples->patterns, [&](const ir::TriplePattern &pattern) {
             const ir::TripleShape shape = ir::shapeOf(pattern);
             return llvm::all_of(shape,
                                 [](const ir::Term &term) {
                                   return term.kind == ir::TermKind::Unbound ||
                                          (term.kind == ir::TermKind::Iri && ir::isLegalIri(term.text));
                                 }) &&
                    !rdf::isEntailed(pattern, schema_);
           });
  }

  /// Whether reformulation will rewrite some of it, into DISTINCT subqueries with VALUES blocks.
  bool isReformulated(ir::OpId id) const {
    auto isEntailed = [&](const ir::TriplePattern &pattern) { return rdf::isEntailed(pattern, schema_); };
    return llvm::any_of(ir::postOrder(plan_, bodyOf(id)), [&](ir::OpId part) {
      const auto *triples = plan_.getIf<ir::Triples>(part);
      return triples && triples->isEntailed() && llvm::any_of(triples->patterns, isEntailed);
    });
  }

  /// Whether it has a DISTINCT subquery, now or after reformulation, beside which the endpoint loses rows.
  bool hasUnsafeDistinct(ir::OpId id) const {
    return has(Trait::LosesRowsBesideDistinct) &&
           (isReformulated(id) || llvm::any_of(ir::postOrder(plan_, bodyOf(id)), [&](ir::OpId part) {
              return plan_.getIf<ir::Distinct>(part);
            }));
  }

  /// Whether the endpoint would match the two as we do, and without forming a product.
  bool areJoinable(ir::OpId left, ir::OpId right) const {
    const ir::Variables shared = ir::intersect(ir::outputsOf(plan_, left), ir::outputsOf(plan_, right));
    const ir::Variables certain =
        ir::intersect(ir::certainlyBound(plan_, left), ir::certainlyBound(plan_, right));
    auto hasList = [&](ir::OpId id) { return plan_.getIf<ir::FetchRdf>(id) && !listedVariables(id).empty(); };
    return !certain.empty() && !readsNamedGraph(left) && !readsNamedGraph(right) &&
           (!has(Trait::MishandlesUnbound) || ir::isSubset(shared, certain)) &&
           (!has(Trait::MishandlesValues) || (!hasList(left) && !hasList(right))) &&
           (!has(Trait::JoinsLiteralsByValue) ||
            ir::isSubset(shared,
                         ir::unite(ir::resourceVariables(plan_, left), ir::resourceVariables(plan_, right))));
  }

  /// Whether `right` may stand under OPTIONAL, MINUS or EXISTS after `left`. An endpoint that mishandles
  /// those also forgets that two places must be equal, as in ?a :p ?a.
  bool mayFollow(ir::OpId left, ir::OpId right) const {
    return areJoinable(left, right) &&
           (!has(Trait::MishandlesNesting) ||
            (isPlainPattern(right) && consistsOf<ir::Triples, ir::Join, ir::LeftJoin>(left) &&
             !repeatsVariable(left) && !repeatsVariable(right)));
  }

  bool repeatsVariable(ir::OpId id) const {
    auto repeats = [](const ir::TriplePattern &pattern) {
      return ir::variablesOf(pattern).size() <
             static_cast<size_t>(llvm::count(ir::shapeOf(pattern), ir::Term()));
    };
    return llvm::any_of(ir::postOrder(plan_, bodyOf(id)), [&](ir::OpId part) {
      const auto *triples = plan_.getIf<ir::Triples>(part);
      return triples && llvm::any_of(triples->patterns, repeats);
    });
  }

  /// Those that get values from a VALUES block, now or after reformulation.
  ir::Variables listedVariables(ir::OpId id) const {
    ir::Variables found;
    for (ir::OpId part : ir::postOrder(plan_, bodyOf(id))) {
      if (const auto *values = plan_.getIf<ir::Values>(part))
        found.set_union(values->table.variables);
      if (const auto *triples = plan_.getIf<ir::Triples>(part); triples && has(Trait::MishandlesValues))
        for (const ir::TriplePattern &pattern : triples->patterns)
          found.set_union(rdf::listedVariables(pattern, schema_));
    }
    return found;
  }

  rdf::ConditionScope scopeOf(ir::OpId id, llvm::function_ref<bool(ir::OpId)> takesPattern) const {
    return {traits_, ir::outputsOf(plan_, id),
            ir::subtract(ir::certainlyBound(plan_, id), listedVariables(id)),
            ir::resourceVariables(plan_, id), takesPattern};
  }

  /// Keys are joined with the union as a whole.
  bool keepsAnswer(const ir::Union &alternatives) const {
    return llvm::none_of(alternatives.inputs, [&](ir::OpId input) {
      return (has(Trait::MishandlesValues) && plan_.getIf<ir::Values>(input)) || hasUnsafeDistinct(input);
    });
  }

  bool keepsAnswer(const ir::Project &project) const {
    return ir::isSubset(project.variables, ir::outputsOf(plan_, project.input));
  }
  bool keepsAnswer(const ir::Distinct &distinct) const {
    return areComparable(ir::outputsOf(plan_, distinct.input), distinct.input);
  }
  bool keepsAnswer(const ir::Minus &minus) const { return mayFollow(minus.left, minus.right); }

  bool keepsAnswer(const ir::LeftJoin &join) const {
    if (!mayFollow(join.left, join.right))
      return false;
    if (!join.condition)
      return true;
    auto noPattern = [](ir::OpId) { return false; };
    rdf::ConditionScope scope = scopeOf(join.right, noPattern);
    if (!has(Trait::MishandlesNesting))
      scope.outputs.set_union(ir::outputsOf(plan_, join.left));
    return rdf::isExactCondition(*join.condition, scope);
  }

  bool keepsAnswer(const ir::Extend &extend) const {
    const auto *variable = std::get_if<ir::VarId>(&extend.expression.node);
    const auto *term = std::get_if<ir::Term>(&extend.expression.node);
    return !has(Trait::MishandlesBind) &&
           (variable ? ir::outputsOf(plan_, extend.input).contains(*variable)
                     : term && isSendable({ir::variablesOf(extend.variable), {{*term}}}));
  }

  /// Stores differ on every aggregate but COUNT: in the types of sums, and in the order of mixed terms.
  bool keepsAnswer(const ir::Group &group) const {
    auto isCount = [&](const ir::Aggregate &aggregate) {
      if (aggregate.kind != ir::Aggregate::Kind::Count || !aggregate.argument)
        return aggregate.kind == ir::Aggregate::Kind::Count && !aggregate.distinct;
      const auto *variable = std::get_if<ir::VarId>(&aggregate.argument->node);
      return variable && ir::outputsOf(plan_, group.input).contains(*variable) &&
             (!aggregate.distinct || areComparable(ir::variablesOf(*variable), group.input));
    };
    return areComparable(group.keys, group.input) && llvm::all_of(group.aggregates, isCount);
  }

  /// Stores differ on paths of length zero, and several miss cycles.
  bool keepsAnswer(const ir::Closure &closure) const {
    auto isEnd = [](const ir::TermOrVariable &end) {
      const auto *term = std::get_if<ir::Term>(&end);
      return !term || (term->kind == ir::TermKind::Iri && ir::isLegalIri(term->text));
    };
    return !has(Trait::MishandlesPaths) && closure.repeat == ir::Closure::Repeat::OneOrMore &&
           closure.subject != closure.object && isEnd(closure.subject) && isEnd(closure.object) &&
           isPathStep(bodyOf(closure.step), closure);
  }

  /// ORDER BY and LIMIT among them: stores order mixed terms in their own ways, and may take other rows for a
  /// LIMIT on each request. A LIMIT still stops the fetch below it early.
  template <typename Other>
  bool keepsAnswer(const Other &) const {
    return false;
  }

  bool isPathStep(ir::OpId step, const ir::Closure &closure) const {
    if (const auto *alternatives = plan_.getIf<ir::Union>(step))
      return llvm::all_of(alternatives->inputs, [&](ir::OpId input) { return isPathStep(input, closure); });
    const auto *triples = plan_.getIf<ir::Triples>(step);
    return isPlainPattern(step) && triples->patterns.size() == 1 &&
           std::holds_alternative<ir::Term>(triples->patterns[0].predicate) &&
           ir::variablesOf(triples->patterns).size() == 2;
  }

  /// Whether the endpoint tells the values of these variables apart as we do.
  bool areComparable(const ir::Variables &variables, ir::OpId id) const {
    return ir::isSubset(variables, has(Trait::MishandlesUnbound) ? ir::certainlyBound(plan_, id)
                                                                 : ir::outputsOf(plan_, id)) &&
           (!has(Trait::JoinsLiteralsByValue) || ir::isSubset(variables, ir::resourceVariables(plan_, id)));
  }

  /// The operator, whose inputs and EXISTS patterns are fetches or values, becomes the body of one fetch.
  void makeFetch(ir::OpId id) {
    ir::Variables outputs = ir::outputsOf(plan_, id);
    for (ir::OpId input : ir::inputsOf(plan_[id]))
      unwrap(input);
    for (ir::OpId pattern : ir::existsPatternsOf(plan_[id]))
      unwrap(pattern);
    const ir::OpId body = moveAside(plan_, id);
    plan_[id] = ir::FetchRdf{.body = body, .outputs = std::move(outputs), .distinct = false};
  }

  void unwrap(ir::OpId id) {
    if (bodyOf(id) != id)
      replaceOperator(plan_, id, bodyOf(id));
  }

  void pushJoin(ir::OpId id) {
    std::vector<ir::OpId> inputs;
    for (ir::OpId input : plan_.getIf<ir::Join>(id)->inputs)
      if (const auto *inner = plan_.getIf<ir::Join>(input))
        llvm::append_range(inputs, inner->inputs);
      else
        inputs.push_back(input);
    while (mergeOnePair(inputs)) {
    }
    if (inputs.size() == 1)
      replaceOperator(plan_, id, inputs[0]);
    else
      plan_[id] = ir::Join{std::move(inputs)};
  }

  bool mergeOnePair(std::vector<ir::OpId> &inputs) {
    auto joinsWell = [&](ir::OpId id) {
      return isComposable(id) && !hasUnsafeDistinct(id) &&
             (!has(Trait::MishandlesNesting) ||
              consistsOf<ir::Triples, ir::Values, ir::Join, ir::Union, ir::Filter, ir::Project>(id));
    };
    for (auto right = inputs.begin(); right != inputs.end(); ++right) {
      for (auto left = inputs.begin(); left != right; ++left) {
        if (!(plan_.getIf<ir::FetchRdf>(*left) || plan_.getIf<ir::FetchRdf>(*right)) || !joinsWell(*left) ||
            !joinsWell(*right) || !areJoinable(*left, *right))
          continue;
        *left = plan_.add(ir::Join{{*left, *right}});
        makeFetch(*left);
        inputs.erase(right);
        return true;
      }
    }
    return false;
  }

  /// The condition goes into the fetch, also past other filters that must stay.
  void pushFilter(ir::OpId id, const ir::Variables &outer) {
    const ir::Filter filter = *plan_.getIf<ir::Filter>(id);
    ir::OpId fetch = filter.input;
    while (const auto *other = plan_.getIf<ir::Filter>(fetch))
      fetch = other->input;
    if (!plan_.getIf<ir::FetchRdf>(fetch) || !isComposable(fetch) ||
        ir::overlap(ir::subtract(ir::variablesOf(plan_, filter.condition), ir::certainlyBound(plan_, fetch)),
                    outer))
      return;
    auto takesPattern = [&](ir::OpId pattern) {
      return plan_.getIf<ir::FetchRdf>(pattern) && consistsOf<ir::Triples, ir::Join, ir::Union>(pattern) &&
             mayFollow(fetch, pattern) && !(has(Trait::OverridesOuterValues) && isReformulated(pattern)) &&
             ir::isSubset(ir::intersect(ir::outputsOf(plan_, fetch), ir::outputsOf(plan_, pattern)),
                          ir::certainlyBound(plan_, fetch));
    };
    const rdf::ConditionScope scope = scopeOf(fetch, takesPattern);
    const bool isExact = rdf::isExactCondition(filter.condition, scope);
    std::optional<ir::Expression> sent =
        isExact ? filter.condition : rdf::looserCondition(filter.condition, scope);
    if (!sent)
      return;
    const ir::OpId input = moveAside(plan_, fetch);
    plan_[fetch] = ir::Filter{input, std::move(*sent)};
    makeFetch(fetch);
    if (isExact)
      replaceOperator(plan_, id, filter.input);
  }

  ir::Plan &plan_;
  const ir::EndpointTraits traits_;
  const ir::RdfsSchema &schema_;
};

} // namespace

ir::Plan pushRdfSubtrees(ir::Plan plan, const PassContext &context) {
  const ir::RdfCatalog &catalog = context.catalog.rdf;
  if (!catalog.evaluatesAlgebra)
    return plan;
  const ir::RdfsSchema schema(catalog.schema);
  const ir::EndpointTraits traits(catalog.dialect);
  const std::vector<ir::OpId> kept = answerOperators(plan);
  SubtreePusher pusher(plan, traits, schema);
  forEachOperator(plan, [&](ir::OpId id, const ir::Variables &outer) {
    if (!llvm::is_contained(kept, id))
      pusher.visit(id, outer);
  });
  return plan;
}

} // namespace xrqc::passes
