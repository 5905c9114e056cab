#include "support/Loopback.h"

#include <arpa/inet.h>
#include <stdexcept>
#include <unistd.h>

namespace xrqc::testing {
namespace {

sockaddr_in loopbackAt(int port) {
  return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

int newSocket() {
  return socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
}

} // namespace

Listener::Listener() : descriptor_(newSocket()) {
  sockaddr_in address = loopbackAt(0);
  socklen_t size = sizeof address;
  auto *generic = reinterpret_cast<sockaddr *>(&address);
  if (bind(descriptor_, generic, size) != 0 || listen(descriptor_, 16) != 0 ||
      getsockname(descriptor_, generic, &size) != 0)
    throw std::runtime_error("cannot listen on loopback");
  port_ = ntohs(address.sin_port);
}

Listener::~Listener() {
  close(descriptor_);
}

int Listener::accept() const {
  return accept4(descriptor_, nullptr, nullptr, SOCK_CLOEXEC);
}

void Listener::stop() const {
  shutdown(descriptor_, SHUT_RDWR);
}

int connectToLoopback(int port) {
  const int connection = newSocket(), bufferBytes = 128 << 10;
  setsockopt(connection, SOL_SOCKET, SO_RCVBUF, &bufferBytes, sizeof bufferBytes);
  const sockaddr_in address = loopbackAt(port);
  if (connect(connection, reinterpret_cast<const sockaddr *>(&address), sizeof address) == 0)
    return connection;
  close(connection);
  return -1;
}

std::string receiveFrom(int connection) {
  std::string bytes(1 << 16, '\0');
  bytes.resize(std::max<ssize_t>(recv(connection, bytes.data(), bytes.size(), 0), 0));
  return bytes;
}

bool sendTo(int connection, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t sent = send(connection, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0)
      return false;
    bytes.remove_prefix(sent);
  }
  return true;
}

} // namespace xrqc::testing
