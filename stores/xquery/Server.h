#pragma once

#include "stores/basex/Address.h"
#include "stores/basex/Connection.h"

#include <memory>
#include <mutex>
#include <vector>

namespace xrqc::stores::basex {

/// Runs queries over a pool of connections. Safe to share between threads.
class Server {
public:
  explicit Server(Address address) : address_(std::move(address)) {}

  const Address &address() const { return address_; }

  /// As Connection::run. A query that is given up is also stopped on the server, if the user may do that.
  void run(std::string_view query, const runtime::Cancellation &cancellation, OutputSink sink);
  /// The whole output of a query.
  std::string ask(std::string_view query, const runtime::Cancellation &cancellation);
  void update(std::string_view query, const runtime::Cancellation &cancellation);

  /// BaseX 10 renamed functions and options. `readProfile` finds out which names the server knows.
  bool isBaseX10() const { return isBaseX10_; }
  void noteBaseX10() { isBaseX10_ = true; }

private:
  /// Lends a connection, with the query marked so that its job can be found.
  void send(std::string_view query, const runtime::Cancellation &cancellation,
            llvm::function_ref<void(Connection &, const std::string &)> use);
  std::unique_ptr<Connection> acquire(const runtime::Cancellation &cancellation);
  /// False, and the connection is closed, if it is not fit for another query.
  bool release(std::unique_ptr<Connection> connection);
  void stopJob(const std::string &mark) noexcept;

  const Address address_;
  std::atomic<bool> isBaseX10_ = false;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Connection>> idle_;
};

} // namespace xrqc::stores::basex
