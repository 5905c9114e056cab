#pragma once

#include "backends/xquery/Departures.h"
#include "backends/xquery/Dialect.h"

#include <llvm/ADT/StringSet.h>

#include <set>

namespace xrqc::backends::xquery {

/// A query in the making: its names, and the declarations that its body turns out to need.
class Module {
public:
  Module(const ir::Plan &plan, const Target &target);

  const Target &target() const { return target_; }
  const Dialect &dialect() const { return *dialect_; }
  bool mustAvoid(Departure departure) const { return xquery::mustAvoid(target_, departure); }

  /// Adds a line to the comment at the top, which says what the query answers.
  void describe(const std::string &line);
  void describe(const ir::TreePattern &pattern);

  /// The same on every call, and as the query calls the variable.
  std::string nameOf(ir::VarId variable);
  /// A variable, with its "$", that nothing else is called: the hint, else the longer hint, else such as
  /// "second-" before the hint.
  std::string newName(std::string_view hint, std::string_view longerHint = {});
  /// Whether a variable of the user's query has this name.
  bool isUsersName(const std::string &name) const;
  /// Declares a global variable, and returns it.
  Expr declare(std::string_view hint, Expr value);
  /// Has the helper with this prefixed name declared. Library.h says where helpers stand.
  void require(const std::string &function) { functions_.insert(function); }
  /// Calls a `local:` helper.
  Expr local(const std::string &function, std::vector<Expr> arguments);
  /// Declares a prefix for the namespace: the wanted one, if that is free.
  std::string prefixFor(const std::string &namespaceUri, const std::string &wanted);

  Expr identityOf(Expr node) const { return call(dialect_->identityFunction(), {std::move(node)}); }
  /// What stands for the string value of a node of this kind, where a node would be atomized.
  Expr valueOf(Expr node, ir::NodeKind kind);
  /// The string value, as a string.
  Expr stringOf(Expr node, ir::NodeKind kind);

  /// The whole query. It writes the body's strings with nothing between them.
  std::string finish(const Expr &body) const { return opening() + variables() + closing(body); }
  /// Its three parts. Further namespaces may be declared after the first, and anything else after the second.
  std::string opening() const;
  std::string variables() const;
  std::string closing(const Expr &body) const;

private:
  bool misreadsValuesOf(ir::NodeKind kind) const;

  const ir::Plan &plan_;
  const Target &target_;
  std::unique_ptr<Dialect> dialect_;
  llvm::StringSet<> names_;
  std::set<std::string> functions_;
  llvm::DenseMap<ir::VarId, std::string> variableNames_;
  std::vector<ir::Prefix> prefixes_;
  std::string description_, declarations_;
};

} // namespace xrqc::backends::xquery
