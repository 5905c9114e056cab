#pragma once

#include "frontend/SourceText.h"
#include "ir/XQuery.h"

namespace xrqc::frontend {

struct ScannedXQuery {
  /// Every prefix is a piece, still without its namespace.
  ir::XQuery xquery;
  /// After the closing bracket.
  uint32_t end = 0;
};

/// Reads the XQuery in the round brackets that open at `begin`. It knows the tokens of XQuery 3.1 and leaves
/// the grammar to the engine. Throws a Problem if something is not closed, or reaches past the documents.
ScannedXQuery scanXQuery(const SourceText &source, uint32_t begin);

} // namespace xrqc::frontend
