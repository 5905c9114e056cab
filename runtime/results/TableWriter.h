#pragma once

#include "runtime/results/ResultWriter.h"

namespace xrqc::runtime::results {

/// Writes the rows of a SELECT for people to read. Long cells wrap, so nothing is cut off.
std::unique_ptr<ResultWriter> createTableWriter(const ir::Plan &plan, const ValuePool &pool,
                                                const WriterOptions &options, TextSink sink);

/// How much text a writer gathers before it hands it to the sink.
inline constexpr size_t outputPieceBytes = size_t{64} * 1024;

} // namespace xrqc::runtime::results
