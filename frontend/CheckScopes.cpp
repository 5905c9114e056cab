#include "frontend/Checks.h"

#include "frontend/Limits.h"
#include "frontend/WrittenServices.h"

namespace xrqc::frontend {
namespace {

std::string quoteVariable(const Node &variable) {
  return quote("?" + variable.text);
}

std::string suggestVariable(const Node &variable, const Names &names, std::string otherwise = {}) {
  std::vector<std::string> candidates;
  candidates.reserve(names.size());
  for (llvm::StringRef name : names)
    candidates.push_back("?" + name.str());
  return suggest("?" + variable.text, candidates, std::move(otherwise));
}

class ScopeChecker {
public:
  ScopeChecker(const Names &parameters, Diagnostics &diagnostics)
      : parameters_(parameters), diagnostics_(diagnostics) {}

  Names check(const Node &root) && {
    walk(root, [&](const Node &node) {
      if (isQuery(node))
        checkQuery(node);
      else if (node.kind == Syntax::Group)
        checkBinds(node);
      else if (node.kind == Syntax::Filter)
        forbidAggregates(node, "in FILTER", "HAVING filters groups");
      else if (node.kind == Syntax::Bind)
        forbidAggregates(node, "in BIND", "name it in SELECT: (COUNT(?x) AS ?n)");
      else if (node.kind == Syntax::GroupBy)
        forbidAggregates(node, "in GROUP BY", "group by its result in an outer query");
      else if (node.kind == Syntax::Aggregate)
        for (const Node &operand : node.children)
          forbidAggregates(operand, "inside another", "compute the inner one in a subquery");
      else if (node.kind == Syntax::Exists)
        checkServices(node, root);
      // What is sent as written is for its endpoint to judge.
      return !node.find(Syntax::AsWritten);
    });
    return std::move(emptyColumns_);
  }

private:
  /// What a query's clauses can see.
  struct Visible {
    /// Bound so far, though perhaps hidden by grouping.
    Names bound;
    /// Hidden by grouping.
    Names ungrouped;
  };

  void forbidAggregates(const Node &clause, const std::string &place, const std::string &note) {
    walk(clause, [&](const Node &node) {
      if (node.kind == Syntax::Aggregate)
        diagnostics_.error({node.range, "an aggregate cannot stand " + place, note});
      return node.kind != Syntax::Group && node.kind != Syntax::Aggregate;
    });
  }

  void define(const Node &variable, Names &bound) {
    if (parameters_.contains(variable.text))
      diagnostics_.error(
          {variable.range, quoteVariable(variable) + " is a parameter, and cannot be bound again"});
    else if (!bound.insert(variable.text))
      diagnostics_.error({variable.range, quoteVariable(variable) + " is already bound here",
                          "choose a new name; to compare, use FILTER"});
  }

  void checkBinds(const Node &group) {
    if (!group.find(Syntax::Bind))
      return;
    Names bound;
    for (const Node &element : group.children) {
      if (element.kind == Syntax::Bind)
        define(element[1], bound);
      else
        bound.set_union(boundBy(element));
    }
  }

  /// EXISTS substitutes the outer solution into its pattern, but a SERVICE's group is evaluated on its own.
  void checkServices(const Node &exists, const Node &root) {
    walk(exists, [&](const Node &service) {
      if (service.kind != Syntax::Service)
        return true;
      Names outer;
      walk(root, [&](const Node &node) {
        if (node.kind == Syntax::Variable && !parameters_.contains(node.text))
          outer.insert(node.text);
        return &node != &exists;
      });
      outer.set_subtract(boundBy(service));
      walk(service, [&](const Node &node) {
        if (node.kind == Syntax::Variable && outer.contains(node.text))
          diagnostics_.error({node.range,
                              "a SERVICE under EXISTS cannot read " + quoteVariable(node) + " from outside",
                              "move the condition out of the SERVICE, or use a variable with another name"});
        return node.kind != Syntax::Select;
      });
      return false;
    });
  }

  void checkQuery(const Node &query) {
    Visible visible{boundBy(*query.find(Syntax::Group))};
    if (isGrouped(query))
      group(query, visible);
    if (const Node *values = query.find(Syntax::Values))
      visible.bound.set_union(boundBy(*values));
    for (const Node &column : query.childrenOf(Syntax::Projection))
      checkColumn(column, query, visible);
    for (Syntax clause : {Syntax::Having, Syntax::OrderBy})
      for (const Node &expression : query.childrenOf(clause))
        checkGrouped(expression, visible);
    if (const Node *body = query.find(Syntax::Template))
      checkTemplate(*body, query, visible);
  }

  void group(const Node &query, Visible &visible) {
    visible.ungrouped = visible.bound;
    visible.ungrouped.set_subtract(parameters_);
    for (const Node &key : query.childrenOf(Syntax::GroupBy)) {
      if (key.kind == Syntax::Alias)
        define(key[1], visible.bound);
      else if (key.kind == Syntax::Variable && requireBound(key, query, visible))
        visible.ungrouped.remove(key.text);
    }
  }

  void checkColumn(const Node &column, const Node &query, Visible &visible) {
    if (column.kind == Syntax::Star && isGrouped(query))
      diagnostics_.error(
          {column.range, "SELECT * cannot go with grouping", "list the keys and the aggregates"});
    if (column.kind == Syntax::Variable && query.text == "rule") {
      requireBound(column, query, visible);
    } else if (column.kind == Syntax::Variable) {
      checkGrouped(column, visible);
      const std::optional<Problem> problem = describeUnbound(column, query, visible);
      if (problem && emptyColumns_.size() < limits::diagnostics && emptyColumns_.insert(column.text))
        diagnostics_.warning(*problem);
    }
    if (column.kind == Syntax::Alias) {
      checkGrouped(column[0], visible);
      define(column[1], visible.bound);
    }
  }

  std::optional<Problem> describeUnbound(const Node &variable, const Node &query,
                                         const Visible &visible) const {
    if (visible.bound.contains(variable.text) || parameters_.contains(variable.text))
      return std::nullopt;
    const bool isMentioned = mentionedBy(*query.find(Syntax::Group)).contains(variable.text);
    return Problem{
        variable.range, "nothing in the query's body binds " + quoteVariable(variable),
        isMentioned ? "it occurs only in an expression, under MINUS, or in a subquery that does not select it"
                    : suggestVariable(variable, visible.bound)};
  }

  bool requireBound(const Node &variable, const Node &query, const Visible &visible) {
    const std::optional<Problem> problem = describeUnbound(variable, query, visible);
    if (problem)
      diagnostics_.error(*problem);
    return !problem;
  }

  void checkGrouped(const Node &expression, const Visible &visible) {
    walk(expression, [&](const Node &node) {
      if (node.kind == Syntax::Variable && visible.ungrouped.contains(node.text))
        diagnostics_.error({node.range, quoteVariable(node) + " is neither grouped nor inside an aggregate",
                            "add it to GROUP BY, or write SAMPLE(?" + node.text + ")"});
      return node.kind != Syntax::Aggregate && node.kind != Syntax::Group;
    });
  }

  void checkTemplate(const Node &body, const Node &query, const Visible &visible) {
    Visible withNewNodes = visible;
    walk(body, [&](const Node &node) {
      if (node.kind == Syntax::NodeName)
        define(node[0], withNewNodes.bound);
      return true;
    });
    for (const Node &part : body.children) {
      walk(part, [&](const Node &node) {
        if (node.kind != Syntax::Variable || !requireBound(node, query, withNewNodes))
          return node.kind != Syntax::NodeName;
        if (part.kind == Syntax::Element && !visible.bound.contains(node.text) &&
            !parameters_.contains(node.text))
          diagnostics_.error({node.range, quoteVariable(node) + " names a new node, so only the template's "
                                                                "triples can use it"});
        checkGrouped(node, visible);
        return false;
      });
    }
  }

  const Names &parameters_;
  Diagnostics &diagnostics_;
  Names emptyColumns_;
};

} // namespace

Names checkScopes(const Node &query, const Names &parameters, Diagnostics &diagnostics) {
  return ScopeChecker(parameters, diagnostics).check(query);
}

void checkNeverBound(const Node &query, const Names &known, Diagnostics &diagnostics) {
  Names bound = boundAnywhere(query);
  bound.set_union(known);
  walk(query, [&](const Node &node) {
    for (const Node &variable : node.childrenOf(Syntax::AsWritten))
      if (isNamedAfter(variable.text, boundAnywhere(node)))
        bound.insert(variable.text);
    return true;
  });
  Names reported;
  walk(query, [&](const Node &node) {
    if (node.kind == Syntax::Variable && !bound.contains(node.text) &&
        reported.size() < limits::diagnostics && reported.insert(node.text))
      diagnostics.warning(
          {node.range, quoteVariable(node) + " is never bound",
           suggestVariable(node, bound, "to give it a value: --param " + node.text + "=TERM")});
    return true;
  });
}

} // namespace xrqc::frontend
