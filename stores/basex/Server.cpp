#include "stores/basex/Server.h"

#include "backends/xquery/Ast.h"
#include "stores/basex/Session.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/StringExtras.h>

#include <random>

namespace xrqc::stores::basex {

void Server::run(std::string_view query, const runtime::Cancellation &cancellation, OutputSink sink) {
  std::unique_ptr<Connection> connection = acquire(cancellation);
  const std::string mark = "(: xrqc " + uniqueDigits() + " :)";
  const auto cleanUp = llvm::make_scope_exit([&] {
    if (!release(std::move(connection)))
      stopJob(mark);
  });
  connection->run((mark + "\n").append(query), cancellation, sink);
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
    connection->run("jobs:list-details()[@id != jobs:current()][contains(., " +
                        backends::xquery::quote(mark) + ")] ! jobs:stop(@id)",
                    patience, [](std::string_view) { return true; });
    release(std::move(connection));
  } catch (const ir::Error &) {
    // The server is gone, or the user is no administrator, whose queries the server's own time limit ends.
  }
}

std::string uniqueDigits() {
  std::random_device device;
  return llvm::utohexstr(uint64_t{device()} << 32 | device(), true);
}

} // namespace xrqc::stores::basex
