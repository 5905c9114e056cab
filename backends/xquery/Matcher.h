#pragma once

#include "backends/xquery/PathWriter.h"
#include "backends/xquery/Scope.h"

namespace xrqc::backends::xquery {

/// Writes the clauses that loop over the matches of a pattern. No part of a document is searched again for
/// each match of another part: such a search is done once, before the loop, and kept in a variable or a map.
class Matcher {
public:
  Matcher(Module &module, PatternForest &forest, Keys &keys)
      : module_(module), forest_(forest), keys_(keys), paths_(module, forest, keys) {}

  Scope match(const PatternNode &start);

private:
  /// A node that a loop is at, and its URI if that is known. `all` holds at least the nodes of the current
  /// document that the loop comes to, and uses only the document's tables.
  struct Current {
    Expr node, all;
    std::optional<Expr> uri;
  };

  void scan(Scope &scope, const PatternNode &start, const Expr &documents);

  void startFromUris(Scope &scope, const PatternNode &node, const std::vector<std::string> &uris);
  void matchAbove(Scope &scope, const PatternNode &node, const Expr &nodes, const Expr &current,
                  size_t place);
  Expr checked(Expr nodes, const PatternNode &node, const PatternNode *except);
  void numberSiblings(Scope &scope, const PatternNode &node, const Expr &nodes, bool knowsOwnUri,
                      const PatternNode *except);

  void matchNode(Scope &scope, const PatternNode &node, const Current &current, const PatternNode *except);
  void matchBranch(Scope &scope, const PatternNode &end, Expr nodes, Expr all);
  void matchConverging(Scope &scope, const PatternNode &node, const Current &from);
  void bind(Scope &scope, const PatternNode &node, const Current &current, const VariableBinding &bound);
  Expr uriOf(const Scope &scope, const PatternNode &node, const Expr &current);
  /// A new variable for one match of the node or, with a suffix, for something of all its matches.
  Expr nameFor(const PatternNode &node, const std::string &suffix = {});
  bool isSelective(const PatternNode &node) const;

  Module &module_;
  PatternForest &forest_;
  Keys &keys_;
  PathWriter paths_;
  /// The variable whose keys the current pattern starts from.
  std::optional<ir::VarId> dereferenced_;
};

} // namespace xrqc::backends::xquery
