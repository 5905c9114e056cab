#pragma once

#include "backends/xquery/Ast.h"
#include "backends/xquery/Generate.h"

#include <memory>

namespace xrqc::backends::xquery {

/// Standard XQuery 3.1, without higher-order functions. An engine's dialect overrides what it does better.
class Dialect {
public:
  explicit Dialect(const Target &target) : target_(target) {}
  virtual ~Dialect() = default;

  /// The namespace declarations that the engine needs for maps and serialization.
  virtual std::string namespaces() const;
  /// What a query returns to write these strings with nothing between them.
  virtual Expr output(Expr strings) const { return strings; }
  /// The variables that `documents` and `documentUriBody` use.
  virtual std::string variables() const;
  virtual Expr documents() const;
  /// At least the documents at these paths.
  virtual Expr documentsAt(const std::vector<std::string> &paths) const;
  virtual Expr keyDocument() const;
  /// Gives the URI of `$document`, from `$base`.
  virtual std::string documentUriBody() const;
  /// The name of a function that gives each node its own atomic value.
  virtual std::string identityFunction() const { return "generate-id"; }
  /// Whether those values are numbers that rise in document order.
  virtual bool hasOrderedIdentities() const { return false; }
  /// Whether the flag "j" hands a regular expression to Java as it is. BaseX's own translation is inexact.
  virtual bool takesJavaRegexes() const { return false; }
  /// Whether the engine answers an equality on a path from all documents by an index.
  virtual bool hasValueIndexes() const { return false; }
  /// All attributes with one of these values, from an index; absent if there is none.
  virtual std::optional<Expr> attributesWith(const std::vector<std::string> &) const { return std::nullopt; }

protected:
  const Target &target() const { return target_; }

private:
  const Target &target_;
};

/// The target must outlive it.
std::unique_ptr<Dialect> dialectFor(const Target &target);

/// Whether the store's indexes would hold each of the values.
bool areIndexable(const std::vector<std::string> &values, const StoreFacts &facts);

} // namespace xrqc::backends::xquery
