#pragma once

#include "frontend/Expansion.h"
#include "frontend/Scopes.h"

#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/ADT/StringSet.h>

namespace xrqc::frontend {

/// The plan under construction, and what the names of the query stand for.
class LoweringContext {
public:
  /// Reads the declarations of the query.
  LoweringContext(const Node &query, const SourceText &source, const std::string &base,
                  const Options &options, Diagnostics &diagnostics);

  ir::Plan plan;
  const SourceText &source;
  const Options &options;
  Diagnostics &diagnostics;
  llvm::MapVector<llvm::StringRef, ir::Term> parameters;
  Expansion expansion;
  /// The named graph in which triple patterns match; absent for the default graph.
  std::optional<ir::TermOrVariable> graph;
  /// The variables of the rows that the expression being lowered reads, and those that an EXISTS around what
  /// is being lowered takes from its rows.
  Names inRows, substituted;

  /// That of the enclosing `GRAPH ?g`.
  std::optional<ir::VarId> graphVariable() const {
    const auto *variable = graph ? std::get_if<ir::VarId>(&*graph) : nullptr;
    return variable ? std::optional(*variable) : std::nullopt;
  }

  /// Null if the prefix is not declared.
  const std::string *findNamespace(llvm::StringRef prefix) const;
  /// Of a name with a prefix; an undeclared one is reported, once.
  std::string namespaceOf(const Node &name);
  /// An Iri, a PrefixedName, a Literal or Undefined.
  ir::Term constant(const Node &node);
  /// The digits of a Limit, an Offset or a Position.
  uint64_t count(const Node &node);

  ir::VarId variable(llvm::StringRef name, Range place);
  ir::VarId variable(const Node &node) { return variable(node.text, node.range); }
  ir::VarId hiddenVariable(std::string_view purpose, Range place);
  /// The hidden variable for a blank node in this group.
  ir::VarId blank(const Node &node, const Node &group);

  /// Until the matching `leaveSubquery`, variables other than the selected ones are new.
  void enterSubquery(Names selected) { scopes_.push_back({std::move(selected)}); }
  void leaveSubquery() { scopes_.pop_back(); }
  /// Gives the variable's name to another, and returns the one that had it.
  ir::VarId rename(const Node &variable, ir::VarId replacement);

private:
  struct Scope {
    Names selected;
    llvm::StringMap<ir::VarId> variables;
  };

  Scope &scopeOf(llvm::StringRef name);
  ir::VarId addVariable(std::string_view name, bool hidden, Range place);

  std::vector<Scope> scopes_{1};
  llvm::StringMap<std::pair<ir::VarId, const Node *>> blanks_;
  llvm::StringMap<size_t> prefixIndexes_;
  llvm::StringSet<> reportedPrefixes_;
};

} // namespace xrqc::frontend
