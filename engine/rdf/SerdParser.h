#pragma once

#include "engine/rdf/TripleBatch.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace xrqc::engine {

/// TriG includes Turtle, which includes N-Triples.
enum class SerdSyntaxChoice : uint8_t { TriG, NQuads };

struct SerdFailure {
  /// 0 if unknown.
  uint64_t line;
  std::string cause;
};

/// Gives the next whole lines of the text, and at its end nothing. They last until the next call.
using LineSource = llvm::function_ref<std::string_view()>;

/// Adds the statements to the series.
std::optional<SerdFailure> parseWithSerd(LineSource lines, SerdSyntaxChoice syntax, const std::string &base,
                                         BatchSeries &series);

/// serd does not tell where a statement is. For a failure without a line, this reads again, byte by byte.
uint64_t findFailingLine(LineSource lines, SerdSyntaxChoice syntax, const std::string &base);

} // namespace xrqc::engine
