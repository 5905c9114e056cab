#pragma once

#include <llvm/ADT/ArrayRef.h>

#include <string_view>

namespace xrqc::backends::xquery {

/// The `local:` functions on triples and terms. They come before those of Library.cpp, which they may call.
llvm::ArrayRef<std::string_view> graphFunctions();

} // namespace xrqc::backends::xquery
