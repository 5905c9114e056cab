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

private:
  std::vector<Setting> settings_;
};

} // namespace xrqc::cli
