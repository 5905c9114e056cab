#pragma once

#include "runtime/Cancellation.h"
#include "stores/xquery/Address.h"

namespace xrqc::stores::xquery::basex {

/// A BaseX server for this process alone: on the loopback interface, with passwords and a folder of its own.
/// Server and folder go with the object, or with the process, however that ends.
class PrivateServer {
public:
  /// If BaseX is not installed, the ir::Error says what to install.
  explicit PrivateServer(const runtime::Cancellation &cancellation);
  PrivateServer(const PrivateServer &) = delete;
  PrivateServer &operator=(const PrivateServer &) = delete;
  ~PrivateServer() { stop(); }

  static constexpr const char *database = "documents";

  const Address &administrator() const { return administrator_; }
  /// Can read the database, and no file.
  const Address &reader() const { return reader_; }

private:
  /// What the server printed, if it did not start.
  std::optional<std::string> start(const std::string &java, const std::string &jar,
                                   const runtime::Cancellation &cancellation);
  void stop() noexcept;

  Address administrator_, reader_;
  /// The supervisor's process, and the pipe whose end it waits for.
  int supervisor_ = -1, lifeline_ = -1;
};

} // namespace xrqc::stores::xquery::basex
