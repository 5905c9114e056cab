#pragma once

#include "engine/LoadOptions.h"

namespace xrqc::stores::xquery::basex {

/// Spreads the XML files over the databases, and returns their number. None changes before all are built.
uint64_t load(llvm::ArrayRef<std::string> addresses, const engine::LoadOptions &files, bool replace,
              const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::xquery::basex
