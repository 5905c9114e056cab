#pragma once

#include "runtime/Cancellation.h"

#include <llvm/ADT/ArrayRef.h>

#include <string>
#include <string_view>

/// What `href` makes of a token, for every store.
namespace xrqc::runtime {

inline constexpr std::string_view teiNamespace = "http://www.tei-c.org/ns/1.0";

/// An element `prefixDef`, in TEI's namespace or in none, that has these three attributes.
struct PrefixDefinition {
  std::string ident, matchPattern, replacementPattern;
};

/// Where a pointer stands.
struct PointerScope {
  /// `DOC`.
  std::string_view document;
  /// All of the document's, in document order.
  llvm::ArrayRef<PrefixDefinition> prefixes;
  /// The `xml:base` of each element around the pointer, outermost first.
  llvm::ArrayRef<std::string_view> bases;
  /// Whether documents have lost their extensions, and the base that they lie below. An empty base stands for
  /// all `file:` URIs.
  bool dropsExtension = false;
  std::string_view base;
};

/// A malformed definition of the token's prefix is an ir::Error.
std::string resolveHref(std::string_view token, const PointerScope &scope, const Cancellation &cancellation);

} // namespace xrqc::runtime
