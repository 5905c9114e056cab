#include "serve/Server.h"

#include "serve/Routes.h"

#include <array>
#include <atomic>
#include <cstring>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <thread>
#include <unistd.h>

namespace xrqc::serve {
namespace {

/// Further clients wait in the kernel's queue.
constexpr size_t mostConnections = 256;
/// How often the server looks for clients that have left.
constexpr std::chrono::milliseconds watchInterval(50);

void switchOn(int socket, int level, int option) {
  const int on = 1;
  setsockopt(socket, level, option, &on, sizeof on);
}

class Listener {
public:
  Listener(const std::string &host, uint16_t port) : host_(host) {
    const std::string failure = "cannot listen on " + host + ", port " + std::to_string(port) + ": ";
    const addrinfo hints{.ai_socktype = SOCK_STREAM};
    addrinfo *found = nullptr;
    if (const int fault = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found))
      throw Error(Error::Kind::BadUsage, failure + gai_strerror(fault));
    const std::unique_ptr<addrinfo, void (*)(addrinfo *)> owner(found, freeaddrinfo);
    int cause = 0;
    for (const addrinfo *address = found; address; address = address->ai_next) {
      socket_ = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
      switchOn(socket_, SOL_SOCKET, SO_REUSEADDR);
      if (bind(socket_, address->ai_addr, address->ai_addrlen) == 0 && listen(socket_, SOMAXCONN) == 0)
        return;
      cause = errno;
      close(socket_);
    }
    throw Error(Error::Kind::BadUsage, failure + std::strerror(cause));
  }
  Listener(const Listener &) = delete;
  Listener &operator=(const Listener &) = delete;
  ~Listener() { close(socket_); }

  std::string address() const {
    sockaddr_storage own{};
    socklen_t size = sizeof own;
    std::array<char, NI_MAXSERV> port{};
    getsockname(socket_, reinterpret_cast<sockaddr *>(&own), &size);
    getnameinfo(reinterpret_cast<sockaddr *>(&own), size, nullptr, 0, port.data(), port.size(),
                NI_NUMERICSERV);
    return "http://" + (host_.find(':') == std::string::npos ? host_ : "[" + host_ + "]") + ":" +
           port.data() + "/";
  }

  /// The socket of a new client, if one comes soon.
  std::optional<int> acceptSoon() const {
    pollfd arrival{socket_, POLLIN, 0};
    if (poll(&arrival, 1, watchInterval.count()) <= 0)
      return std::nullopt;
    const int client = accept4(socket_, nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (client < 0) {
      // Without a free descriptor, the next attempt would fail at once too.
      std::this_thread::sleep_for(watchInterval);
      return std::nullopt;
    }
    switchOn(client, IPPROTO_TCP, TCP_NODELAY);
    return client;
  }

private:
  std::string host_;
  int socket_ = -1;
};

/// A client and its thread.
class Visit {
public:
  Visit(Engine &engine, int socket)
      : connection_(socket), thread_([this, &engine] {
          converse(engine, connection_);
          isOver_ = true;
        }) {}

  Connection &connection() { return connection_; }
  bool isOver() const { return isOver_; }

private:
  Connection connection_;
  std::atomic<bool> isOver_ = false;
  std::jthread thread_;
};

void admit(std::list<Visit> &visits, Engine &engine, int socket) {
  try {
    visits.emplace_back(engine, socket);
  } catch (const std::system_error &error) {
    engine.options().log(std::string("a client is turned away, since no thread starts: ") + error.what());
  }
}

void watch(std::list<Visit> &visits) {
  visits.remove_if([](const Visit &visit) { return visit.isOver(); });
  for (Visit &visit : visits)
    visit.connection().stopWorkIfLeft();
}

} // namespace

void run(const SourceOptions &sources, const ServerOptions &options,
         const std::function<void(const std::string &)> &ready, const StopSource &stop) {
  // A port that is taken is reported before a long load.
  const Listener listener(options.host, options.port);
  Engine engine(sources, options, stop);
  ready(listener.address());

  std::list<Visit> visits;
  while (!stop.isStopped()) {
    if (visits.size() >= mostConnections)
      std::this_thread::sleep_for(watchInterval);
    else if (const std::optional<int> socket = listener.acceptSoon())
      admit(visits, engine, *socket);
    watch(visits);
  }
  for (Visit &visit : visits)
    visit.connection().cut();
  for (; !visits.empty(); std::this_thread::sleep_for(watchInterval))
    watch(visits);
}

} // namespace xrqc::serve
