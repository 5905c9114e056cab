#include "serve/Connection.h"

#include "serve/Messages.h"

#include <array>
#include <cerrno>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

namespace xrqc::serve {
namespace {

/// For a whole request, and for a client to read more of a reply.
constexpr std::chrono::seconds clientPatience(30);

bool shouldRetry() {
  return errno == EAGAIN || errno == EINTR;
}

} // namespace

Connection::~Connection() {
  close(socket_);
}

bool Connection::await(short events, Clock::time_point deadline) {
  pollfd wanted{socket_, events, 0};
  while (Clock::now() < deadline) {
    if (poll(&wanted, 1, 100) > 0)
      return true;
    if (work_ && work_->isStopped())
      break;
  }
  return false;
}

bool Connection::receiveMore(Clock::time_point deadline) {
  std::array<char, 16384> block;
  while (await(POLLIN, deadline)) {
    const ssize_t size = recv(socket_, block.data(), block.size(), 0);
    if (size > 0)
      unread_.append(block.data(), size);
    if (size >= 0 || !shouldRetry())
      return size > 0;
  }
  return false;
}

std::optional<Request> Connection::receive() {
  const Clock::time_point deadline = Clock::now() + clientPatience;
  RequestParser parser;
  bool invited = false;
  do {
    unread_.erase(0, parser.feed(unread_));
    if (parser.isComplete())
      return std::move(parser.request());
    if (!invited && parser.hasHead() && parser.request().header("expect").equals_insensitive("100-continue"))
      invited = send(encodeHead(100, {}));
  } while (receiveMore(deadline));
  return std::nullopt;
}

bool Connection::send(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t sent = ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent >= 0)
      bytes.remove_prefix(sent);
    else if (!shouldRetry() || !await(POLLOUT, Clock::now() + clientPatience))
      return false;
  }
  return true;
}

void Connection::finish() {
  shutdown(socket_, SHUT_WR);
  // Closing a socket with unread bytes resets it, which can destroy the reply on its way.
  const Clock::time_point deadline = Clock::now() + std::chrono::seconds(2);
  while (receiveMore(deadline))
    unread_.clear();
}

void Connection::setWork(std::optional<StopSource> work) {
  const std::lock_guard lock(mutex_);
  work_ = std::move(work);
}

void Connection::stopWorkIfLeft() {
  const std::lock_guard lock(mutex_);
  pollfd hangUp{socket_, POLLRDHUP, 0};
  if (work_ && poll(&hangUp, 1, 0) > 0)
    work_->stop();
}

void Connection::cut() const {
  shutdown(socket_, SHUT_RDWR);
}

} // namespace xrqc::serve
