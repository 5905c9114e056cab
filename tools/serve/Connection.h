#pragma once

#include "serve/Http.h"

#include <xrqc/Xrqc.h>

#include <chrono>
#include <mutex>

namespace xrqc::serve {

/// The socket of one client. One thread talks to the client; any may call the last two functions.
class Connection {
public:
  explicit Connection(int socket) : socket_(socket) {}
  Connection(const Connection &) = delete;
  Connection &operator=(const Connection &) = delete;
  ~Connection();

  /// Absent once the client has left or stays silent. A malformed request is an HttpError.
  std::optional<Request> receive();
  /// False if the client has left, or does not read in time.
  bool send(std::string_view bytes);
  /// Ends the connection so that the client can still read what was sent.
  void finish();

  /// Names the work that is done for the client, or that there is none.
  void setWork(std::optional<StopSource> work);

  void stopWorkIfLeft();
  void cut() const;

private:
  using Clock = std::chrono::steady_clock;

  bool await(short events, Clock::time_point deadline);
  bool receiveMore(Clock::time_point deadline);

  int socket_;
  std::string unread_;
  std::mutex mutex_;
  std::optional<StopSource> work_;
};

} // namespace xrqc::serve
