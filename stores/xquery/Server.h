#pragma once

#include "runtime/Store.h"
#include "stores/xquery/Address.h"
#include "stores/xquery/Connection.h"

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

namespace xrqc::stores::xquery {

/// Runs queries over a pool of connections. Safe to share between threads.
class Server {
public:
  explicit Server(Address address) : address_(std::move(address)) {}
  virtual ~Server() = default;

  const Address &address() const { return address_; }

  /// As Connection::run. A query that is given up is also stopped on the server, if the user may do that.
  void run(std::string_view query, const runtime::Cancellation &cancellation, OutputSink sink);
  /// The whole output of a query.
  std::string ask(std::string_view query, const runtime::Cancellation &cancellation);
  void update(std::string_view query, const runtime::Cancellation &cancellation);

  /// Warns once if the last request went without the address's credentials.
  void warnOfWithheldCredentials(const runtime::Warn &warn);

protected:
  bool hasWithheldCredentials() const { return hasWithheldCredentials_; }
  void closeIdleConnections();
  std::unique_ptr<Connection> acquire(const runtime::Cancellation &cancellation);
  /// False, and the connection is closed, if it is not fit for another query.
  bool release(std::unique_ptr<Connection> connection);

private:
  /// Lends a connection, with the query marked so that its job can be found.
  void send(std::string_view query, const runtime::Cancellation &cancellation,
            llvm::function_ref<void(Connection &, const std::string &)> use);
  virtual std::unique_ptr<Connection> connect(const runtime::Cancellation &cancellation) = 0;
  /// Ends the query whose text holds the mark, if the product can.
  virtual void stopJob(const std::string &) noexcept {}

  const Address address_;
  std::atomic<bool> hasWithheldCredentials_ = false, hasWarned_ = false;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Connection>> idle_;
};

} // namespace xrqc::stores::xquery
