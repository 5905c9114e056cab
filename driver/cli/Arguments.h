#pragma once

#include <xrqc/Xrqc.h>

namespace xrqc::cli {

struct Arguments;
using Command = void (*)(const Arguments &, const StopSource &);

/// The command line, parsed. Each command reads the fields that it has options for.
struct Arguments {
  Command command = nullptr;

  /// A path, or "-".
  std::string queryFile;
  std::optional<std::string> queryText;
  std::vector<std::string> parameters;

  SourceOptions sources;
  CompileOptions compile;
  LoadTargets targets;

  std::optional<Format> format;
  ExplainOptions explain;
  std::string emit = "plan";
  std::string output;
  bool rawCsv = false, printAfterAll = false, listPasses = false;
  std::optional<double> timeout;
};

/// Prints help or the version itself, and then gives no command. Bad usage is an Error.
Arguments parseArguments(int count, const char *const *values);

} // namespace xrqc::cli
