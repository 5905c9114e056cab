#pragma once

#include "stores/sparql/Rows.h"

namespace xrqc::stores::sparql {

/// Reads Virtuoso's CSV for a selection that marks IRIs. It writes that five times as fast as JSON, but tells
/// no kinds of terms apart. So this gives nothing unless every row is marked, and every value a plain ASCII
/// IRI.
std::optional<Rows> readIriResults(std::string_view text, llvm::ArrayRef<std::string> columns,
                                   runtime::ValuePool &pool);

} // namespace xrqc::stores::sparql
