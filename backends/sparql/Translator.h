#pragma once

#include "backends/sparql/Ast.h"
#include "backends/sparql/Generate.h"
#include "backends/sparql/Speller.h"

namespace xrqc::backends::sparql {

/// Turns the operators in the body of a fetch into graph patterns.
class Translator {
public:
  Translator(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target, Speller &spell);

  /// The keys go as deep into the pattern as they can without changing what an operator above them yields for
  /// those keys. Their variable must be bound in every row.
  ast::Group pattern(ir::OpId id, const KeyBlock *keys = nullptr);
  ast::Group translate(const ir::Triples &triples, const KeyBlock *keys);

  /// Leaves out the branches of unions that give the variable a value from a VALUES block.
  void dropListedValuesOf(ir::VarId variable) { unlisted_ = variable; }

  /// The variables, or a constant column where there are none.
  std::vector<std::string> columns(const ir::Variables &variables);

private:
  ast::Group translate(const ir::Service &) { return {{{ast::Written()}}}; }
  ast::Group translate(const ir::Values &values);
  ast::Group translate(const ir::Union &alternatives);
  ast::Group translate(const ir::Closure &closure);
  ast::Group translate(const ir::Slice &slice);
  ast::Group translate(const ir::Join &join, const KeyBlock *keys);
  ast::Group translate(const ir::LeftJoin &join, const KeyBlock *keys);
  ast::Group translate(const ir::Minus &minus, const KeyBlock *keys);
  ast::Group translate(const ir::Filter &filter, const KeyBlock *keys);
  ast::Group translate(const ir::Extend &extend, const KeyBlock *keys);
  ast::Group translate(const ir::Project &project, const KeyBlock *keys);
  ast::Group translate(const ir::Order &order, const KeyBlock *keys);
  ast::Group translate(const ir::Distinct &distinct, const KeyBlock *keys);
  ast::Group translate(const ir::Group &group, const KeyBlock *keys);

  ast::Group patternWithoutRepeats(ir::OpId id, const KeyBlock *keys);
  ast::Group triplePatterns(const ir::Triples &triples);
  void separateRepeatedVariables(ast::Triple &triple, ast::Group &group);
  ast::Group inNamedGraph(const ir::TermOrVariable &graph, ast::Group patterns);
  ast::Group restricted(ast::Group group, const KeyBlock *keys);
  ast::Element keySource(const KeyBlock &keys, const std::string &variable);
  ast::Element valuesOf(ir::VarId variable, ast::Values values) const;
  ast::Element literalsOf(ast::Values values) const;
  std::string place(const ir::TermOrVariable &place, ast::Group &group);
  /// What matches this literal and no other: itself, or a variable that the group restricts.
  std::string exactLiteral(const ir::Term &literal, ast::Group &group);
  std::string path(ir::OpId step, ir::VarId from, ir::VarId to);

  std::string expression(const ir::Expression &expression);
  std::string operand(const ir::Expression &expression);
  std::string call(const ir::Call &call);
  std::string aggregate(const ir::Aggregate &aggregate);

  const ir::Plan &plan_;
  const Target &target_;
  Speller &spell_;
  /// Those for which the endpoint must not turn a list of IRIs into an IN test.
  ir::Variables fragile_;
  std::optional<ir::VarId> unlisted_;
  unsigned unionDepth_ = 0;
  /// Whether it matters how often the pattern that is being written yields a row.
  bool countsRows_;
};

bool isTyping(const ir::TriplePattern &pattern);

template <typename Node>
ast::Group groupOf(Node node) {
  ast::Group group;
  group.elements.push_back({std::move(node)});
  return group;
}

/// The group, in braces of its own if its filters must not see what is added to it.
ast::Group extensible(ast::Group group);

} // namespace xrqc::backends::sparql
