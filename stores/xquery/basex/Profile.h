#pragma once

#include "backends/xquery/Generate.h"
#include "stores/support/LiveXmlStore.h"
#include "stores/xquery/basex/BaseXServer.h"

namespace xrqc::stores::xquery::basex {

/// Where `load` leaves its record in a database: a binary resource, which is no document.
constexpr const char *loadRecordPath = "xrqc-load.json";

/// What `load` remembers.
struct LoadRecord {
  engine::NodeNaming naming;
  /// Of the naming, and of the documents' paths and content.
  std::string digest;
  uint64_t nodes = 0;
  /// No base was given: the one in `naming` only keeps the files' own URIs.
  bool keepsFileUris = false;
  Spread spread;
  /// Only in a database of triples: for each predicate, the number of its triples, subjects and objects.
  std::optional<std::map<std::string, std::vector<int64_t>>> predicates;
};

std::string toJson(const LoadRecord &record);

/// All that answers rest on. Each run reads it afresh.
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

Profile readProfile(BaseXServer &server, const runtime::Cancellation &cancellation);

/// The server's database, with the naming that it remembers.
backends::xquery::Target targetOf(const BaseXServer &server, const Profile &profile);

} // namespace xrqc::stores::xquery::basex
