#include "Proxy.h"

#include <llvm/ADT/StringRef.h>

#include <arpa/inet.h>
#include <array>
#include <sys/socket.h>
#include <unistd.h>

namespace xrqc::testing {
namespace {

sockaddr_in loopback(int port) {
  return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

bool receiveMore(int connection, std::string &text) {
  std::array<char, 65536> buffer{};
  const ssize_t size = recv(connection, buffer.data(), buffer.size(), 0);
  text.append(buffer.data(), std::max<ssize_t>(size, 0));
  return size > 0;
}

void sendAll(int connection, std::string_view text) {
  for (ssize_t sent = 0; !text.empty() && sent >= 0; text.remove_prefix(std::max<ssize_t>(sent, 0)))
    sent = send(connection, text.data(), text.size(), MSG_NOSIGNAL);
}

size_t startOfPort(const std::string &url) {
  return url.find("127.0.0.1:") + 10;
}

} // namespace

Proxy::Proxy(Handler handler)
    : handler_(std::move(handler)), listener_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  sockaddr_in address = loopback(0);
  socklen_t size = sizeof address;
  auto *generic = reinterpret_cast<sockaddr *>(&address);
  if (bind(listener_, generic, size) != 0 || listen(listener_, 16) != 0 ||
      getsockname(listener_, generic, &size) != 0)
    throw std::runtime_error("the proxy cannot listen");
  port_ = ntohs(address.sin_port);
  thread_ = std::thread([this] {
    for (int connection = 0; (connection = accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC)) >= 0;)
      serve(connection);
  });
}

Proxy::~Proxy() {
  shutdown(listener_, SHUT_RDWR);
  thread_.join();
  close(listener_);
  for (int connection : stalled_)
    close(connection);
}

void Proxy::serve(int connection) {
  std::string text;
  while (text.find("\r\n\r\n") == std::string::npos && receiveMore(connection, text)) {
  }
  const auto [head, body] = llvm::StringRef(text).split("\r\n\r\n");
  Request request{head.str() + "\r\n", body.str()};
  size_t length = 0;
  head.split("Content-Length: ").second.consumeInteger(10, length);
  while (request.body.size() < length && receiveMore(connection, request.body)) {
  }
  if (text.empty() || request.body.size() < length) {
    close(connection);
    return;
  }
  {
    const std::lock_guard lock(mutex_);
    request.number = requests_.size();
    requests_.push_back(request);
  }
  const std::string answer = handler_(request);
  if (answer == stall) {
    stalled_.push_back(connection);
    return;
  }
  sendAll(connection, answer);
  close(connection);
}

std::string Proxy::inPlaceOf(const std::string &url) const {
  const size_t start = startOfPort(url);
  return url.substr(0, start) + std::to_string(port_) + url.substr(url.find('/', start));
}

std::vector<Proxy::Request> Proxy::requests() const {
  const std::lock_guard lock(mutex_);
  return requests_;
}

std::string Proxy::forward(const Request &request, const std::string &url) {
  const int connection = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const sockaddr_in address = loopback(std::stoi(url.substr(startOfPort(url))));
  std::string answer;
  if (connect(connection, reinterpret_cast<const sockaddr *>(&address), sizeof address) == 0) {
    sendAll(connection, request.head + "Connection: close\r\n\r\n" + request.body);
    while (receiveMore(connection, answer)) {
    }
  }
  close(connection);
  return answer;
}

std::string Proxy::reply(int status, const std::string &headers, const std::string &body) {
  return "HTTP/1.1 " + std::to_string(status) +
         " Status\r\nConnection: close\r\nContent-Length: " + std::to_string(body.size()) + "\r\n" + headers +
         "\r\n" + body;
}

} // namespace xrqc::testing
