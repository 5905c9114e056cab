#pragma once

#include <atomic>
#include <string>
#include <thread>

namespace xrqc::testing {

/// Stands on loopback before a server's port, and spoils the replies to certain requests.
class FaultyProxy {
public:
  enum class Action { Close, Reset, Stall, Garble };

  struct Fault {
    /// The fault strikes a connection once its client has sent this text. If empty, from the start.
    std::string trigger;
    /// How much of what the server then sends still arrives.
    size_t bytes = 0;
    Action action = Action::Close;
  };

  FaultyProxy(int serverPort, Fault fault);
  ~FaultyProxy();

  int port() const { return port_; }
  int connections() const { return connections_; }

private:
  struct Link;
  void serve();
  bool passReply(Link &link) const;

  const int serverPort_;
  const Fault fault_;
  int listener_, port_ = 0;
  std::atomic<int> connections_ = 0;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

} // namespace xrqc::testing
