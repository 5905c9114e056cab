#pragma once

#include "Arguments.h"

namespace xrqc::cli {

void runCommand(const Arguments &arguments, const StopSource &stop);
void compileCommand(const Arguments &arguments, const StopSource &stop);
void explainCommand(const Arguments &arguments, const StopSource &stop);
void loadCommand(const Arguments &arguments, const StopSource &stop);
void checkCommand(const Arguments &arguments, const StopSource &stop);

} // namespace xrqc::cli
