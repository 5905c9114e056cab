#pragma once

#include "backends/xquery/Module.h"

namespace xrqc::backends::xquery {

/// The keys of a bind join, column by column. Each column selects on its own, so a query may yield rows that
/// mix two keys; the caller's join drops them.
class Keys {
public:
  /// Without rows, a bound fetch gets a sample.
  Keys(Module &module, const ir::FetchXml &fetch, const ir::TermRows *rows);

  bool has(ir::VarId variable) const { return columns_.count(variable) != 0; }
  /// Whether the variable's keys are to be dereferenced where a node's URI binds it.
  bool areDereferenced(ir::VarId variable) const { return has(variable) && access_ == ir::Access::ByPath; }
  /// Whether `selectNode` gives a test that the engine can answer from an index.
  bool areIndexed(ir::VarId variable) const;
  const std::vector<std::string> &valuesOf(ir::VarId variable) const {
    return columns_.find(variable)->second.values;
  }

  /// Tests that a string is among the variable's keys.
  Expr select(ir::VarId variable, Expr value);
  /// Tests that the context node's string value is.
  Expr selectNode(ir::VarId variable, ir::NodeKind kind);

private:
  struct Column {
    size_t index = 0;
    std::vector<std::string> values;
    /// The global variables, once they are declared.
    std::optional<Expr> set, list;
  };

  std::string hintFor(ir::VarId variable) { return module_.nameOf(variable) + "-keys"; }

  Module &module_;
  ir::Access access_;
  llvm::DenseMap<ir::VarId, Column> columns_;
};

/// The distinct strings of a column that can match.
std::vector<std::string> keyStrings(const ir::TermRows &rows, size_t column);

} // namespace xrqc::backends::xquery
