#pragma once

#include "ir/Plan.h"
#include "ir/XQuery.h"

namespace xrqc::runtime {

/// Asks an XML store to evaluate an XQueryFILTER.
struct FilterRequest {
  const ir::Plan &plan;
  const ir::XQuery &xquery;
  /// Rows with a string for each parameter. With no row, it is evaluated on the URI of each document.
  std::vector<std::vector<std::string>> arguments;
  /// If not 0: on about this many of the documents, evenly spread.
  uint64_t sample = 0;

  bool scansDocuments() const { return arguments.empty(); }
};

struct Verdict {
  enum class Kind : uint8_t { Holds, Fails, Error, UnknownDocument };

  Kind kind = Kind::Fails;
  /// Of the last two kinds.
  std::string message;
  /// Of a scan: the document's URI.
  std::string document;
};

struct FilterReply {
  /// One for each row of arguments, in their order, or for each document scanned.
  std::vector<Verdict> verdicts;
  /// Of a scan: how many documents the store has.
  uint64_t documents = 0;
};

/// A static error in an XQueryFILTER.
struct FilterFault {
  /// In the query, in characters.
  uint32_t place = 0;
  std::string message;
};

} // namespace xrqc::runtime
