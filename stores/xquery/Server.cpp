#include "stores/xquery/Server.h"

#include "stores/support/Digests.h"

#include <llvm/ADT/ScopeExit.h>

namespace xrqc::stores::xquery {

void Server::run(std::string_view query, const runtime::Cancellation &cancellation, OutputSink sink) {
  send(query, cancellation, [&](Connection &connection, const std::string &marked) {
    connection.run(marked, cancellation, sink);
  });
}

void Server::update(std::string_view query, const runtime::Cancellation &cancellation) {
  send(query, cancellation,
       [&](Connection &connection, const std::string &marked) { connection.update(marked, cancellation); });
}

void Server::send(std::string_view query, const runtime::Cancellation &cancellation,
                  llvm::function_ref<void(Connection &, const std::string &)> use) {
  std::unique_ptr<Connection> connection = acquire(cancellation);
  const std::string mark = "(: xrqc " + uniqueDigits() + " :)";
  const auto cleanUp = llvm::make_scope_exit([&] {
    hasWithheldCredentials_ = connection->hasWithheldCredentials();
    if (!release(std::move(connection)))
      stopJob(mark);
  });
  use(*connection, (mark + "\n").append(query));
}

std::string Server::ask(std::string_view query, const runtime::Cancellation &cancellation) {
  std::string output;
  run(query, cancellation, [&](std::string_view piece) {
    output += piece;
    return true;
  });
  return output;
}

void Server::warnOfWithheldCredentials(const runtime::Warn &warn) {
  if (hasWithheldCredentials_ && !hasWarned_.exchange(true))
    warn(address_.shown + " did not ask for credentials, and over plain http they are sent only when asked " +
         "for; the answer has only what a guest may read. Use https, or a tunnel to this machine");
}

void Server::closeIdleConnections() {
  const std::lock_guard lock(mutex_);
  idle_.clear();
}

std::unique_ptr<Connection> Server::acquire(const runtime::Cancellation &cancellation) {
  cancellation.check();
  {
    const std::lock_guard lock(mutex_);
    while (!idle_.empty()) {
      std::unique_ptr<Connection> connection = std::move(idle_.back());
      idle_.pop_back();
      if (connection->isIdle())
        return connection;
    }
  }
  return connect(cancellation);
}

bool Server::release(std::unique_ptr<Connection> connection) {
  if (!connection->isIdle())
    return false;
  const std::lock_guard lock(mutex_);
  idle_.push_back(std::move(connection));
  return true;
}

} // namespace xrqc::stores::xquery
