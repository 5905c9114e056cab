#pragma once

#include "stores/xquery/Connection.h"
#include "stores/xquery/basex/Socket.h"

namespace xrqc::stores::xquery::basex {

/// A connection that speaks BaseX's own protocol.
class Session : public Connection {
public:
  /// Logs in. The address must outlive it.
  Session(const Address &address, const runtime::Cancellation &cancellation);

  void run(std::string_view query, const runtime::Cancellation &cancellation, OutputSink sink) override;
  bool isIdle() override { return !awaitsReply_ && unread_.empty() && socket_.isQuiet(); }

  /// Runs a command such as OPTIMIZE, and drops its output.
  void execute(std::string_view command, const runtime::Cancellation &cancellation);

  /// Sends a document for the open database, which the server reads while the caller prepares the next one.
  void startAdding(const std::string &path, std::string_view xml, const runtime::Cancellation &cancellation);
  /// The server's message, if it refused that document.
  std::optional<std::string> finishAdding(const runtime::Cancellation &cancellation);

private:
  void logIn(const runtime::Cancellation &cancellation);
  void command(std::string text, const runtime::Cancellation &cancellation, OutputSink sink);
  bool readString(const runtime::Cancellation &cancellation, OutputSink sink);
  std::string readShortString(const runtime::Cancellation &cancellation);
  bool readSuccess(const runtime::Cancellation &cancellation);
  std::optional<std::string> readFailure(const runtime::Cancellation &cancellation);
  ir::Error foreignReply() const;

  const Address &address_;
  Socket socket_;
  std::string_view unread_;
  bool awaitsReply_ = false;
};

} // namespace xrqc::stores::xquery::basex
