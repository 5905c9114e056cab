#pragma once

#include "backends/xquery/Generate.h"
#include "stores/xquery/basex/BaseXServer.h"
#include "stores/xquery/basex/LoadRecord.h"

namespace xrqc::stores::xquery::basex {

/// All that answers rest on. Each run reads it afresh.
struct Profile {
  bool exists = false;
  bool mayCreateDatabases = false;
  uint64_t documents = 0, nodes = 0;
  /// Changes whenever the database does.
  std::string version;
  /// Whether it is unchanged since its indexes were built.
  bool isOptimized = false;
  /// When documents were last added, or the time of the files that it was created from.
  std::string inputDate;
  /// The path of two documents that would have one URI.
  std::optional<std::string> repeatedPath;
  std::optional<LoadRecord> record;
  backends::xquery::StoreFacts facts;
};

Profile readProfile(BaseXServer &server, const runtime::Cancellation &cancellation);

/// The server's database, with the naming that it remembers.
backends::xquery::Target targetOf(const BaseXServer &server, const Profile &profile);

} // namespace xrqc::stores::xquery::basex
