#include "Proxy.h"

#include <llvm/ADT/StringRef.h>

#include <unistd.h>

namespace xrqc::testing {
namespace {

bool receiveMore(int connection, std::string &text) {
  const std::string more = receiveFrom(connection);
  text += more;
  return !more.empty();
}

size_t startOfPort(const std::string &url) {
  return url.find("127.0.0.1:") + 10;
}

} // namespace

Proxy::Proxy(Handler handler, std::string refrain)
    : handler_(std::move(handler)), refrain_(std::move(refrain)), thread_([this] {
        for (int connection = 0; (connection = listener_.accept()) >= 0;)
          serve(connection);
      }) {}

Proxy::~Proxy() {
  listener_.stop();
  thread_.join();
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
  sendTo(connection, answer);
  while (!refrain_.empty() && sendTo(connection, refrain_)) {
  }
  close(connection);
}

std::string Proxy::inPlaceOf(const std::string &url) const {
  const size_t start = startOfPort(url);
  return url.substr(0, start) + std::to_string(listener_.port()) + url.substr(url.find('/', start));
}

std::vector<Proxy::Request> Proxy::requests() const {
  const std::lock_guard lock(mutex_);
  return requests_;
}

std::string Proxy::forward(const Request &request, const std::string &url) {
  const int connection = connectToLoopback(std::stoi(url.substr(startOfPort(url))));
  std::string answer;
  if (connection < 0)
    return answer;
  sendTo(connection, request.head + "Connection: close\r\n\r\n" + request.body);
  while (receiveMore(connection, answer)) {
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
