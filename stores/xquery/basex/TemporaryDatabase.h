#pragma once

#include "runtime/Store.h"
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

  /// From now on it is dropped only if that other database exists: else it may hold the only copy of the
  /// data.
  void keepInPlaceOf(std::string other) { replaced_ = std::move(other); }

private:
  BaseXServer &server_;
  std::string name_, replaced_;
};

/// Names the temporary databases that killed runs seem to have left. It drops none, since a name does not
/// prove who made a database.
void warnOfLeftovers(BaseXServer &server, const runtime::Warn &warn,
                     const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::xquery::basex
