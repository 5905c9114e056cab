#include "stores/xquery/basex/Socket.h"

#include "stores/support/QuickAck.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/StringRef.h>

#include <cstring>
#include <future>
#include <netdb.h>
#include <poll.h>
#include <thread>
#include <unistd.h>

/// libcurl could make this connection, but loading it takes longer than a small query does.
namespace xrqc::stores::xquery::basex {
namespace {

using SocketClock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds pollInterval(50);

/// False if the deadline comes first.
bool awaitEvent(int descriptor, short event, SocketClock::time_point deadline,
                const runtime::Cancellation &cancellation) {
  pollfd watched{descriptor, event, 0};
  while (poll(&watched, 1, pollInterval.count()) <= 0) {
    cancellation.check();
    if (SocketClock::now() > deadline)
      return false;
  }
  return true;
}

ir::Error unreachable(const Address &address, const std::string &cause) {
  return address.error("cannot reach the server: " + cause);
}

struct HostLookUp {
  int status = 0;
  std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> found{nullptr, freeaddrinfo};
};

HostLookUp lookUpHost(const std::string &host, const std::string &port, int flags) {
  const addrinfo wanted{.ai_flags = flags | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo *found = nullptr;
  HostLookUp result{getaddrinfo(host.c_str(), port.c_str(), &wanted, &found)};
  result.found.reset(found);
  return result;
}

HostLookUp resolveHost(const Address &address, SocketClock::time_point deadline,
                       const runtime::Cancellation &cancellation) {
  const std::string host = llvm::StringRef(address.host).trim("[]").str();
  if (HostLookUp numeric = lookUpHost(host, address.port, AI_NUMERICHOST); numeric.found)
    return numeric;
  // Nothing interrupts a look-up, so it has a thread that can be left behind.
  std::packaged_task lookUp(lookUpHost);
  std::future<HostLookUp> pending = lookUp.get_future();
  std::thread(std::move(lookUp), host, address.port, AI_IDN).detach();
  while (pending.wait_for(pollInterval) != std::future_status::ready) {
    cancellation.check();
    if (SocketClock::now() > deadline)
      throw unreachable(address, "no name server answers");
  }
  HostLookUp named = pending.get();
  if (!named.found)
    throw unreachable(address, gai_strerror(named.status));
  return named;
}

/// Returns an errno.
int connectSocket(int descriptor, const addrinfo &peer, SocketClock::time_point deadline,
                  const runtime::Cancellation &cancellation) {
  const int on = 1;
  setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  setsockopt(descriptor, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
  // A firewall may forget a connection that is silent while the server computes.
  const int probeSeconds = 60;
  setsockopt(descriptor, IPPROTO_TCP, TCP_KEEPIDLE, &probeSeconds, sizeof probeSeconds);
  if (connect(descriptor, peer.ai_addr, peer.ai_addrlen) != 0 && errno != EINPROGRESS)
    return errno;
  if (!awaitEvent(descriptor, POLLOUT, deadline, cancellation))
    return ETIMEDOUT;
  int failure = 0;
  socklen_t size = sizeof failure;
  return getsockopt(descriptor, SOL_SOCKET, SO_ERROR, &failure, &size) == 0 ? failure : errno;
}

int connectToServer(const Address &address, Socket::Seconds limit,
                    const runtime::Cancellation &cancellation) {
  const SocketClock::time_point deadline = SocketClock::now() + limit;
  const HostLookUp host = resolveHost(address, deadline, cancellation);
  int failure = 0;
  for (const addrinfo *peer = host.found.get(); peer; peer = peer->ai_next) {
    const int descriptor = socket(peer->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    auto closeOnFailure = llvm::make_scope_exit([&] { close(descriptor); });
    // An address that never answers leaves half of the time to the others.
    const SocketClock::time_point turnEnds =
        peer->ai_next ? deadline - (deadline - SocketClock::now()) / 2 : deadline;
    failure = descriptor < 0 ? errno : connectSocket(descriptor, *peer, turnEnds, cancellation);
    if (failure == 0) {
      closeOnFailure.release();
      return descriptor;
    }
  }
  throw unreachable(address, std::strerror(failure));
}

} // namespace

Socket::Socket(const Address &address, Seconds limit, const runtime::Cancellation &cancellation)
    : address_(address), silenceLimit_(limit), buffer_(1 << 16, '\0'),
      descriptor_(connectToServer(address, limit, cancellation)) {}

Socket::~Socket() {
  close(descriptor_);
}

void Socket::send(std::string_view bytes, const runtime::Cancellation &cancellation) {
  while (!bytes.empty()) {
    cancellation.check();
    if (const ssize_t sent = ::send(descriptor_, bytes.data(), bytes.size(), MSG_NOSIGNAL); sent >= 0)
      bytes.remove_prefix(sent);
    else if (errno == EAGAIN)
      wait(POLLOUT, cancellation);
    else
      throw address_.error("the connection was lost while a request was being sent");
  }
}

std::string_view Socket::receive(const runtime::Cancellation &cancellation) {
  while (true) {
    cancellation.check();
    acknowledgeAtOnce(descriptor_);
    const ssize_t received = recv(descriptor_, buffer_.data(), buffer_.size(), 0);
    if (received > 0)
      return {buffer_.data(), static_cast<size_t>(received)};
    if (received == 0 || errno != EAGAIN)
      throw address_.error("the connection was lost before the reply was complete");
    wait(POLLIN, cancellation);
  }
}

bool Socket::isQuiet() const {
  pollfd watched{descriptor_, POLLIN, 0};
  return poll(&watched, 1, 0) == 0;
}

void Socket::wait(short event, const runtime::Cancellation &cancellation) const {
  if (!awaitEvent(descriptor_, event, SocketClock::now() + silenceLimit_, cancellation))
    throw address_.error("the server has been silent for " + std::to_string(silenceLimit_.count()) + " s");
}

} // namespace xrqc::stores::xquery::basex
