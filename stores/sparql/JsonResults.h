#pragma once

#include "ir/Views.h"
#include "runtime/ValuePool.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/StringRef.h>

#include <stdexcept>

namespace xrqc::stores::sparql {

/// The rows of one reply.
struct Rows {
  size_t width = 0, size = 0;
  /// Row after row.
  std::vector<runtime::Value> cells;
  bool hasBlankNodes = false;
  /// Whether the endpoint's row cap may have left some out.
  bool isCut = false;
  /// Whether the reply has the members that only Virtuoso writes.
  bool looksLikeVirtuoso = false;

  llvm::ArrayRef<runtime::Value> operator[](size_t row) const {
    return ir::viewOf(cells).slice(row * width, width);
  }
};

/// How the labels of blank nodes become values.
struct BlankNaming {
  std::string prefix;
  runtime::TagId scope = 0;
};

struct MalformedResults : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Reads these columns of a SELECT query's results as they arrive; `next` gives an empty piece at the end.
/// Anything but one whole JSON document of results is a MalformedResults.
Rows readJsonResults(llvm::function_ref<std::string_view()> next, llvm::ArrayRef<std::string> columns,
                     runtime::ValuePool &pool, const BlankNaming &blanks);

} // namespace xrqc::stores::sparql
