#pragma once

#include "stores/http/Client.h"

#include <array>
#include <map>

struct curl_slist;

namespace xrqc::stores::http {

/// A failure below HTTP.
struct TransportError : std::runtime_error {
  TransportError(const std::string &what, bool isPassing) : std::runtime_error(what), isPassing(isPassing) {}

  /// Whether another attempt may succeed.
  bool isPassing;
};

/// The reply is past its limit, by its own announcement or by what has come.
struct OverlongReply {};

/// One libcurl transfer at a time, driven by whoever reads the reply.
class Connection final : public Reply {
public:
  Connection(const Address &address, std::chrono::milliseconds longestSilence);
  Connection(const Connection &) = delete;
  Connection &operator=(const Connection &) = delete;
  ~Connection() override;

  /// Returns once the headers have come. The arguments must outlive the reading of the reply.
  /// `mostBytes` counts the headers and the decompressed body.
  void start(const Request &request, bool volunteersCredentials, uint64_t mostBytes,
             const runtime::Cancellation &cancellation);
  /// Drops what is left of the reply.
  void finish();

  long status() const override;
  std::optional<std::string> header(const std::string &name) const override;
  std::string_view read() override;
  bool wasChallenged() const override { return wasChallenged_; }

private:
  static size_t takeHeader(char *data, size_t, size_t size, void *self);
  static size_t takeBody(char *data, size_t, size_t size, void *self);
  /// Counts the bytes, and says whether they are within the limit.
  bool admits(size_t size) { return (received_ += size) <= mostBytes_; }
  void configure(const Request &request, bool volunteersCredentials);
  /// Until some of the body has come, or the transfer is over.
  void wait();
  void checkSize() const;
  void checkResult(int code) const;

  const Address &address_;
  const std::chrono::milliseconds longestSilence_;
  void *easy_, *multi_;
  /// Of the socket that libcurl opened last.
  int descriptor_ = -1;
  curl_slist *requestHeaders_ = nullptr;
  std::array<char, 256> errorText_{};

  const runtime::Cancellation *cancellation_ = nullptr;
  bool isDone_ = false, wasChallenged_ = false;
  uint64_t received_ = 0, mostBytes_ = 0;
  std::map<std::string, std::string> headers_;
  std::string arrived_, handedOut_;
};

} // namespace xrqc::stores::http
