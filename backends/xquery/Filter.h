#pragma once

#include "backends/xquery/Generate.h"
#include "ir/XQuery.h"

namespace xrqc::backends::xquery {

struct FilterQuery {
  std::string text;
  /// For each piece of the user's XQuery, in order: the byte of `text` and the character of the user's query
  /// at which it starts.
  std::vector<std::pair<size_t, uint32_t>> origins;

  /// The place in the user's query for a line and a column of the text, both from 1. Absent before its start.
  std::optional<uint32_t> placeOf(size_t line, size_t column) const;
};

/// Evaluates an XQueryFILTER on each row of arguments, which must be XML text, or with no row on the URI of
/// each document, or of about `sample` of them.
///
/// The output is rows as in Rows.h: "true", "false", "error" or "unknown", and a message. A scan starts with
/// a row that holds the number of documents, and has each one's URI as a third field.
FilterQuery generateFilter(const ir::Plan &plan, const ir::XQuery &xquery, const Target &target,
                           llvm::ArrayRef<std::vector<std::string>> arguments, uint64_t sample = 0);

/// Has the static errors of such a query, and evaluates nothing.
FilterQuery generateFilterCheck(const ir::Plan &plan, const ir::XQuery &xquery, const Target &target);

} // namespace xrqc::backends::xquery
