#pragma once

#include "backends/xquery/Generate.h"
#include "stores/basex/Server.h"
#include "stores/support/LoadOptions.h"

namespace xrqc::stores::basex {

/// Where `load` leaves its record in a database: a binary resource, which is no document.
constexpr const char *loadRecordPath = "xrqc-load.json";

/// What `load` remembers.
struct LoadRecord {
  NodeNaming naming;
  /// Of the naming, and of the documents' paths and content.
  std::string digest;
  uint64_t nodes = 0;
};

std::string toJson(const LoadRecord &record);

/// All that answers rest on. One query reads it afresh for each run.
struct Profile {
  bool exists = false;
  bool mayCreateDatabases = false;
  uint64_t documents = 0, binaries = 0, nodes = 0;
  /// Changes whenever the database does.
  std::string version;
  /// Whether it is unchanged since its indexes were built.
  bool isOptimized = false;
  /// Whether the white space at the ends of its texts seems to have been dropped.
  bool seemsChopped = false;
  /// The path of two documents that would have one URI.
  std::optional<std::string> repeatedPath;
  std::optional<LoadRecord> record;
  backends::xquery::StoreFacts facts;
};

Profile readProfile(Server &server, const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::basex
