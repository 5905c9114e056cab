#pragma once

#include "frontend/Frontend.h"
#include "frontend/SourceText.h"
#include "ir/Wording.h"

namespace xrqc::frontend {

/// A diagnostic before it has a line and a column. Thrown, it ends the work on a query that is past a limit.
struct Problem {
  Range range;
  std::string message;
  /// Empty for none.
  std::string note;
};

/// Collects the problems of one query.
class Diagnostics {
public:
  /// Throws a Problem if there are too many.
  void error(Problem problem);
  /// Takes a Problem that was thrown.
  void lastError(Problem problem);
  void warning(Problem problem);
  bool hasErrors() const { return hasErrors_; }

  /// In the order of the text.
  std::vector<Diagnostic> render(const std::string &name, const SourceText &source) const;

private:
  void add(Diagnostic::Severity severity, Problem problem);

  std::vector<std::pair<Diagnostic::Severity, Problem>> problems_;
  bool hasErrors_ = false;
};

using ir::nearestSpelling;
using ir::quote;
using ir::suggest;

} // namespace xrqc::frontend
