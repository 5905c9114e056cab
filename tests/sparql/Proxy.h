#pragma once

#include "support/Loopback.h"

#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace xrqc::testing {

/// An HTTP server on loopback that answers with whatever bytes a test likes, and then closes the connection.
class Proxy {
public:
  struct Request {
    /// The request line and the headers.
    std::string head, body;
    /// From 0.
    size_t number = 0;
  };
  using Handler = std::function<std::string(const Request &)>;

  /// What a handler returns to say nothing and keep the connection open.
  static inline const std::string stall = "stall";

  /// After each answer, `refrain` is sent again and again, until the client leaves.
  explicit Proxy(Handler handler, std::string refrain = "");
  Proxy(const Proxy &) = delete;
  Proxy &operator=(const Proxy &) = delete;
  ~Proxy();

  /// `url`, with this server's port for its own.
  std::string inPlaceOf(const std::string &url) const;
  std::vector<Request> requests() const;

  /// The whole reply of the server at `url`.
  static std::string forward(const Request &request, const std::string &url);
  static std::string reply(int status, const std::string &headers, const std::string &body);

private:
  void serve(int connection);

  const Handler handler_;
  const std::string refrain_;
  const Listener listener_;
  mutable std::mutex mutex_;
  std::vector<Request> requests_;
  std::vector<int> stalled_;
  std::thread thread_;
};

} // namespace xrqc::testing
