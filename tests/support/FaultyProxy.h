#pragma once

#include "support/Loopback.h"

#include <atomic>
#include <functional>
#include <thread>

namespace xrqc::testing {

/// Stands on loopback before a server's port, and spoils the replies to certain requests.
class FaultyProxy {
public:
  enum class Action {
    Close,
    Reset,
    Stall,
    Garble,
    Flood, ///< sends the letter x until the client leaves
    Pass,  ///< spoils nothing, and leaves the fault to `onStrike`
  };

  struct Fault {
    /// The fault strikes a connection once its client has sent this text. If empty, from the start.
    std::string trigger;
    /// How much of what the server then sends still arrives.
    size_t bytes = 0;
    Action action = Action::Close;
    /// Called before the action, once a connection, on the thread of the proxy.
    std::function<void()> onStrike = [] {};
  };

  FaultyProxy(int serverPort, Fault fault);
  ~FaultyProxy();

  int port() const { return listener_.port(); }
  int connections() const { return connections_; }

private:
  struct Link;
  void serve();
  bool passReply(Link &link) const;
  bool spoil(const Link &link, std::string_view bytes) const;

  const int serverPort_;
  const Fault fault_;
  const Listener listener_;
  std::atomic<int> connections_ = 0;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

} // namespace xrqc::testing
