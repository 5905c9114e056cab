#pragma once

#include "ir/Plan.h"

#include <functional>

namespace xrqc::frontend {

struct QuerySource {
  /// What messages call it.
  std::string name;
  /// As read: UTF-8 or UTF-16, with or without a byte-order mark.
  std::string text;
  /// What relative IRIs resolve against, until the query says BASE.
  std::string base;
};

/// Binds a variable from outside. The term is in the query's syntax, and may use its prefixes.
struct Parameter {
  std::string name, term;
};

struct Options {
  std::vector<Parameter> parameters;
  bool printAst = false;
  /// Makes a SELECT without DISTINCT keep its duplicates.
  bool keepDuplicates = false;
  /// If it specifies anything, it replaces FROM and FROM NAMED.
  ir::Dataset dataset;
  /// Says what is wrong with a regular expression or its flags, or nothing. If null, they are not checked.
  std::function<std::string(std::string_view, std::string_view)> checkRegex;
};

struct Diagnostic {
  enum class Severity : uint8_t { Warning, Error };

  Severity severity = Severity::Error;
  /// From 1. Columns and the length count characters.
  unsigned line = 1, column = 1, length = 1;
  std::string message;
  std::vector<std::string> notes;
  /// With the file, the place, the line of the query, a caret and the notes; it ends in a line feed.
  std::string rendered;
};

struct Lowered {
  /// Absent if any diagnostic is an error.
  std::optional<ir::Plan> plan;
  std::vector<Diagnostic> diagnostics;
  std::string ast;
};

/// Parses, checks and lowers a query. A bad parameter is an ir::Error.
Lowered lower(const QuerySource &source, const Options &options = {});

/// An error that a store has found at this character of the query.
Diagnostic diagnose(const QuerySource &source, uint32_t place, std::string message);

} // namespace xrqc::frontend
