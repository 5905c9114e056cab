#pragma once

#include "stores/xquery/basex/BaseXServer.h"

namespace xrqc::stores::xquery::basex {

/// A unique name for a database. What is created under it is dropped with the object, also after an error or
/// a cancellation.
class TemporaryDatabase {
public:
  explicit TemporaryDatabase(BaseXServer &server);
  TemporaryDatabase(const TemporaryDatabase &) = delete;
  TemporaryDatabase &operator=(const TemporaryDatabase &) = delete;
  ~TemporaryDatabase();

  const std::string &name() const { return name_; }

private:
  BaseXServer &server_;
  std::string name_;
};

/// Drops the temporary databases that killed runs left behind, and leaves those that may still be in use.
void sweepTemporaryDatabases(BaseXServer &server, const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::xquery::basex
