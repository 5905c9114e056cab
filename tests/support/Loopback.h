#pragma once

#include <string>
#include <string_view>

namespace xrqc::testing {

/// Listens on a free port of 127.0.0.1.
class Listener {
public:
  Listener();
  Listener(const Listener &) = delete;
  Listener &operator=(const Listener &) = delete;
  ~Listener();

  int port() const { return port_; }
  int descriptor() const { return descriptor_; }

  /// Waits for a connection, which the caller closes. Negative after `stop`.
  int accept() const;
  /// Wakes the thread that waits for one.
  void stop() const;

private:
  const int descriptor_;
  int port_ = 0;
};

/// Negative if nothing listens there. The connection buffers little, so a server cannot get far ahead of its
/// reader.
int connectToLoopback(int port);

/// Waits for some bytes. Empty at the end of the connection.
std::string receiveFrom(int connection);
/// False if the peer has gone.
bool sendTo(int connection, std::string_view bytes);

} // namespace xrqc::testing
