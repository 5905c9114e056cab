#include "support/FaultyProxy.h"

#include <list>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>
#include <utility>
#include <vector>

namespace xrqc::testing {
namespace {

bool isReadable(int descriptor) {
  pollfd watched{descriptor, POLLIN, 0};
  return poll(&watched, 1, 0) > 0;
}

} // namespace

struct FaultyProxy::Link {
  int client = -1, server = -1;
  std::string requests;
  size_t passed = 0;
  bool isStruck = false;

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
    : serverPort_(serverPort), fault_(std::move(fault)), thread_([this] { serve(); }) {}

FaultyProxy::~FaultyProxy() {
  stopping_ = true;
  listener_.stop();
  thread_.join();
}

void FaultyProxy::serve() {
  std::list<Link> links;
  while (!stopping_) {
    std::vector<pollfd> watched = {{listener_.descriptor(), POLLIN, 0}};
    for (const Link &link : links)
      watched.insert(watched.end(), {{link.client, POLLIN, 0}, {link.server, POLLIN, 0}});
    poll(watched.data(), watched.size(), -1);
    links.remove_if([&](Link &link) {
      return (isReadable(link.client) && !link.passRequest()) ||
             (isReadable(link.server) && !passReply(link));
    });
    if (watched[0].revents && !stopping_) {
      Link &link = links.emplace_back();
      link.client = listener_.accept();
      ++connections_;
      link.server = connectToLoopback(serverPort_);
      if (link.server < 0)
        links.pop_back();
    }
  }
}

/// This and the next are false if the link is to end.
bool FaultyProxy::passReply(Link &link) const {
  const std::string bytes = receiveFrom(link.server);
  if (bytes.empty() || link.requests.find(fault_.trigger) == std::string::npos)
    return !bytes.empty() && sendTo(link.client, bytes);
  const std::string allowed = bytes.substr(0, fault_.bytes - link.passed);
  link.passed += allowed.size();
  sendTo(link.client, allowed);
  if (allowed.size() == bytes.size())
    return true;
  if (!std::exchange(link.isStruck, true))
    fault_.onStrike();
  return spoil(link, bytes.substr(allowed.size()));
}

bool FaultyProxy::spoil(const Link &link, std::string_view bytes) const {
  constexpr linger abrupt = {1, 0};
  switch (fault_.action) {
  case Action::Pass:
    return sendTo(link.client, bytes);
  case Action::Stall:
    return true;
  case Action::Garble:
    sendTo(link.client, std::string("<html>Bad gateway</html>\0<html>\0<html>", 38));
    break;
  case Action::Flood:
    for (const std::string letters(1 << 16, 'x'); sendTo(link.client, letters);) {
    }
    break;
  case Action::Reset:
    setsockopt(link.client, SOL_SOCKET, SO_LINGER, &abrupt, sizeof abrupt);
    break;
  case Action::Close:
    break;
  }
  return false;
}

} // namespace xrqc::testing
