#pragma once

#include <chrono>

namespace xrqc::stores::http {

/// How long a client keeps trying.
struct Patience {
  /// Without a byte from the server. Many send none until a query is done.
  std::chrono::milliseconds silence = std::chrono::minutes(10);
  /// Before the second attempt; it doubles with each.
  std::chrono::milliseconds firstPause = std::chrono::milliseconds(200);
  /// A longer Retry-After is a failure.
  std::chrono::milliseconds longestPause = std::chrono::seconds(60);
  unsigned attempts = 6;
};

} // namespace xrqc::stores::http
