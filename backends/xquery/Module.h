#pragma once

#include "backends/xquery/Dialect.h"

#include <llvm/ADT/StringSet.h>

namespace xrqc::backends::xquery {

/// A query in the making: its names, and the declarations that its body turns out to need.
class Module {
public:
  Module(const ir::Plan &plan, const Target &target);

  const Target &target() const { return target_; }
  const Dialect &dialect() const { return *dialect_; }

  /// The same on every call, and as the query calls the variable.
  std::string nameOf(ir::VarId variable);
  /// A variable, with its "$", that nothing else is called.
  std::string newName(std::string_view hint);
  /// Declares a global variable, and returns it.
  Expr declare(std::string_view hint, Expr value);
  /// Calls a function of Library.cpp.
  Expr local(const std::string &function, std::vector<Expr> arguments);
  /// Declares a prefix for the namespace: the wanted one, if that is free.
  std::string prefixFor(const std::string &namespaceUri, const std::string &wanted);

  Expr identityOf(Expr node) const { return call(dialect_->identityFunction(), {std::move(node)}); }

  /// The whole query. It writes the body's strings with nothing between them.
  std::string finish(const Expr &body) const;

private:
  const ir::Plan &plan_;
  const Target &target_;
  std::unique_ptr<Dialect> dialect_;
  llvm::StringSet<> names_, functions_;
  llvm::DenseMap<ir::VarId, std::string> variableNames_;
  std::vector<ir::Prefix> prefixes_;
  std::string declarations_;
};

} // namespace xrqc::backends::xquery
