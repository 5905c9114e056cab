#pragma once

#include "stores/xquery/basex/BaseXServer.h"

namespace xrqc::stores::xquery::basex {

/// Creates a database with its indexes, whatever the server's own defaults are. The documents come without a
/// DTD, so it has nothing to resolve.
class DatabaseWriter {
public:
  virtual ~DatabaseWriter() = default;
  virtual void add(const std::string &source, const std::string &path, const std::string &xml) = 0;
  /// Returns once the server has all the documents.
  virtual void settle() = 0;
  virtual std::string ask(const std::string &query) = 0;
  /// Runs a last update, and builds the indexes.
  virtual void finish(const std::string &update) = 0;
};

/// The name must be a new one: BaseX replaces a database that has it.
std::unique_ptr<DatabaseWriter> createDatabase(BaseXServer &server, const std::string &name,
                                               const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::xquery::basex
