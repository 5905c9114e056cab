#pragma once

#include "frontend/Ast.h"
#include "frontend/Diagnostics.h"

namespace xrqc::frontend {

struct Parsed {
  /// Absent if a syntax error left nothing to go on with.
  std::optional<Node> root;
  /// False if statements with syntax errors were left out.
  bool isWhole = true;
};

/// Both report syntax errors, and throw a Problem past a limit.
Parsed parseQuery(const SourceText &source, Diagnostics &diagnostics);
/// An IRI or a literal.
std::optional<Node> parseConstant(const SourceText &source, Diagnostics &diagnostics);

} // namespace xrqc::frontend
