#include "xquery/FaultyProxy.h"

#include <arpa/inet.h>
#include <poll.h>
#include <unistd.h>

#include <list>
#include <stdexcept>
#include <vector>

namespace xrqc::testing {
namespace {

sockaddr_in loopbackAt(int port) {
  return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

int newSocket() {
  return socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
}

/// Empty at the end of the connection.
std::string receiveFrom(int descriptor) {
  std::string bytes(1 << 16, '\0');
  bytes.resize(std::max<ssize_t>(recv(descriptor, bytes.data(), bytes.size(), 0), 0));
  return bytes;
}

bool sendTo(int descriptor, std::string_view bytes) {
  return send(descriptor, bytes.data(), bytes.size(), MSG_NOSIGNAL) >= 0;
}

bool isReadable(int descriptor) {
  pollfd watched{descriptor, POLLIN, 0};
  return poll(&watched, 1, 0) > 0;
}

} // namespace

struct FaultyProxy::Link {
  int client = -1, server = newSocket();
  std::string requests;
  size_t passed = 0;

  bool passRequest() {
    const std::string bytes = receiveFrom(client);
    requests += bytes;
    return !bytes.empty() && sendTo(server, bytes);
  }

  ~Link() {
    close(client);
    close(server);
  }
};

FaultyProxy::FaultyProxy(int serverPort, Fault fault)
    : serverPort_(serverPort), fault_(std::move(fault)), listener_(newSocket()) {
  sockaddr_in address = loopbackAt(0);
  socklen_t size = sizeof address;
  auto *generic = reinterpret_cast<sockaddr *>(&address);
  if (bind(listener_, generic, size) != 0 || listen(listener_, 16) != 0 ||
      getsockname(listener_, generic, &size) != 0)
    throw std::runtime_error("the proxy cannot listen");
  port_ = ntohs(address.sin_port);
  thread_ = std::thread([this] { serve(); });
}

FaultyProxy::~FaultyProxy() {
  stopping_ = true;
  shutdown(listener_, SHUT_RDWR);
  thread_.join();
  close(listener_);
}

void FaultyProxy::serve() {
  std::list<Link> links;
  while (!stopping_) {
    std::vector<pollfd> watched = {{listener_, POLLIN, 0}};
    for (const Link &link : links)
      watched.insert(watched.end(), {{link.client, POLLIN, 0}, {link.server, POLLIN, 0}});
    poll(watched.data(), watched.size(), -1);
    links.remove_if([&](Link &link) {
      return (isReadable(link.client) && !link.passRequest()) ||
             (isReadable(link.server) && !passReply(link));
    });
    if (watched[0].revents && !stopping_) {
      Link &link = links.emplace_back();
      link.client = accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC);
      ++connections_;
      const sockaddr_in server = loopbackAt(serverPort_);
      if (connect(link.server, reinterpret_cast<const sockaddr *>(&server), sizeof server) != 0)
        links.pop_back();
    }
  }
}

/// False if the link is to end.
bool FaultyProxy::passReply(Link &link) const {
  const std::string bytes = receiveFrom(link.server);
  if (bytes.empty() || link.requests.find(fault_.trigger) == std::string::npos)
    return !bytes.empty() && sendTo(link.client, bytes);
  const std::string allowed = bytes.substr(0, fault_.bytes - link.passed);
  link.passed += allowed.size();
  sendTo(link.client, allowed);
  if (allowed.size() == bytes.size() || fault_.action == Action::Stall)
    return true;
  if (fault_.action == Action::Garble)
    sendTo(link.client, std::string("<html>Bad gateway</html>\0<html>\0<html>", 38));
  if (fault_.action == Action::Reset) {
    const linger abrupt = {1, 0};
    setsockopt(link.client, SOL_SOCKET, SO_LINGER, &abrupt, sizeof abrupt);
  }
  return false;
}

} // namespace xrqc::testing
