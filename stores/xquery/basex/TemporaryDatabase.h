#pragma once

#include "stores/basex/Server.h"

namespace xrqc::stores::basex {

/// A unique name for a database. What is created under it is dropped with the object, also after an error or
/// a cancellation.
class TemporaryDatabase {
public:
  explicit TemporaryDatabase(Server &server);
  TemporaryDatabase(const TemporaryDatabase &) = delete;
  TemporaryDatabase &operator=(const TemporaryDatabase &) = delete;
  ~TemporaryDatabase();

  const std::string &name() const { return name_; }

  /// What such a name looks like.
  static constexpr const char *sampleName = "xrqc-temporary-TIME-RANDOM";

private:
  Server &server_;
  std::string name_;
};

/// Drops the temporary databases that killed runs left behind, and leaves those that may still be in use.
void sweepTemporaryDatabases(Server &server, const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::basex
