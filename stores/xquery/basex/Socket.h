#pragma once

#include "runtime/Cancellation.h"
#include "stores/xquery/Address.h"

#include <string_view>

namespace xrqc::stores::xquery::basex {

/// A TCP connection. Every wait can be cancelled, and every failure is an ir::Error.
class Socket {
public:
  using Seconds = std::chrono::seconds;

  /// The address must outlive it. The limit is for connecting, and stays as the limit on silence.
  Socket(const Address &address, Seconds limit, const runtime::Cancellation &cancellation);
  Socket(const Socket &) = delete;
  Socket &operator=(const Socket &) = delete;
  ~Socket();

  /// How long the server may take no bytes, or send none.
  void setSilenceLimit(Seconds limit) { silenceLimit_ = limit; }

  void send(std::string_view bytes, const runtime::Cancellation &cancellation);
  /// Waits for at least one byte. The result lasts until the next call.
  std::string_view receive(const runtime::Cancellation &cancellation);
  /// Whether there is nothing to read, not even the end of the connection.
  bool isQuiet() const;

private:
  void wait(short event, const runtime::Cancellation &cancellation) const;

  const Address &address_;
  Seconds silenceLimit_;
  std::string buffer_;
  int descriptor_;
};

} // namespace xrqc::stores::xquery::basex
