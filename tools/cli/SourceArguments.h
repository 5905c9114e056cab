#pragma once

#include "Command.h"
#include "ProjectFile.h"

namespace xrqc::cli {

/// The sources on the command line or, if it names none, in the project's file.
class SourceArguments {
public:
  Options options();
  /// With warnings and progress going to standard error.
  SourceOptions sources() const;
  bool given() const;

  /// The options for every query, which the project's file can give too.
  Options queryOptions();
  QueryOptions queryDefaults() const;

private:
  Options recording(Options all);
  void fill(SourceOptions &sources, QueryOptions &query) const;

  std::vector<Setting> settings_;
  /// Whether the command has the `queryOptions`.
  bool answersQueries_ = false;
};

} // namespace xrqc::cli
