#pragma once

#include "serve/Connection.h"

namespace xrqc::serve {

inline constexpr llvm::StringLiteral warningField = "XRQC-Warning";

/// The reply to one request. The start of its body is held back, so that most failures still get their own
/// status. A longer body goes in chunks, and only `finish` sends the last one: a client can always tell a
/// broken answer from a whole one.
class Reply {
public:
  /// A client that takes no chunks is sent its body at once, and that must fit into `mostHeldBytes`.
  Reply(Connection &connection, const Request &request, uint64_t mostHeldBytes)
      : connection_(connection), request_(request), mostHeldBytes_(mostHeldBytes) {}

  void addHeader(llvm::StringRef name, llvm::StringRef value);

  /// Becomes a field of the head or, once that has gone out, of the trailer. Any thread may call it.
  void warn(const std::string &message);

  /// Discards what is held back. Once bytes have gone out, it breaks the reply off instead.
  void start(int status, llvm::StringRef mediaType);
  /// False once nothing more can be sent.
  bool write(std::string_view bytes);
  void finish();

  void send(int status, llvm::StringRef mediaType, std::string_view body);

  bool isStreaming() const { return phase_ == Phase::Streaming; }
  bool isWhole() const { return phase_ == Phase::Finished; }

private:
  enum class Phase { Holding, Streaming, Finished, Broken };

  std::string head(const Fields &framing);
  Fields takeWarningFields();
  void sendChunk(bool isLast);

  Connection &connection_;
  const Request &request_;
  uint64_t mostHeldBytes_;
  Phase phase_ = Phase::Holding;
  int status_ = 200;
  std::string mediaType_, held_;
  Fields headers_;

  std::mutex warningMutex_;
  Fields warningFields_;
  size_t warnings_ = 0;
};

} // namespace xrqc::serve
