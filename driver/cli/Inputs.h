#pragma once

#include "Arguments.h"

/// The steps with which most commands begin.
namespace xrqc::cli {

/// With warnings and progress going to standard error.
SourceOptions sourceOptionsOf(const Arguments &arguments);

bool hasQuery(const Arguments &arguments);
bool hasSources(const Arguments &arguments);

/// Prints its warnings.
Query readQuery(const Arguments &arguments, const Sources &sources, const StopSource &stop);

CompileOptions compileOptionsOf(const Arguments &arguments);

} // namespace xrqc::cli
