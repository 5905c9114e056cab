#include "stores/basex/Server.h"

#include "backends/xquery/Ast.h"
#include "stores/basex/Session.h"
#include "stores/rest/RestConnection.h"
#include "stores/support/Digests.h"

#include <llvm/ADT/ScopeExit.h>

namespace xrqc::stores::basex {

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
    if (!release(std::move(connection)) && address_.protocol != Protocol::ExistRest)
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
  if (address_.protocol != Protocol::BaseX)
    return rest::connect(address_);
  return std::make_unique<Session>(address_, cancellation);
}

bool Server::release(std::unique_ptr<Connection> connection) {
  if (!connection->isIdle())
    return false;
  const std::lock_guard lock(mutex_);
  idle_.push_back(std::move(connection));
  return true;
}

/// The server notices a closed connection only when it next writes, and holds its locks until then.
void Server::stopJob(const std::string &mark) noexcept {
  try {
    runtime::Cancellation patience;
    patience.setTimeout(std::chrono::milliseconds(200));
    std::unique_ptr<Connection> connection = acquire(patience);
    const std::string module = isBaseX10_ ? "job:" : "jobs:";
    connection->run(module + "list-details()[@id != " + module + "current()][contains(., " +
                        backends::xquery::quote(mark) + ")] ! " + module + (isBaseX10_ ? "remove" : "stop") +
                        "(@id)",
                    patience, [](std::string_view) { return true; });
    release(std::move(connection));
  } catch (const ir::Error &) {
    // The server is gone, or the user is no administrator, whose queries the server's own time limit ends.
  }
}

} // namespace xrqc::stores::basex
