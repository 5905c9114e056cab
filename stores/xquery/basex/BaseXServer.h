#pragma once

#include "stores/xquery/Server.h"

#include <atomic>

namespace xrqc::stores::xquery::basex {

/// Reached over its own protocol or its REST API, as the address says.
class BaseXServer final : public Server {
public:
  using Server::Server;

  /// BaseX 10 renamed functions and options. `readProfile` finds out which names the server knows.
  bool isBaseX10() const { return isBaseX10_; }
  void noteBaseX10() { isBaseX10_ = true; }

private:
  std::unique_ptr<Connection> connect(const runtime::Cancellation &cancellation) override;
  void stopJob(const std::string &mark) noexcept override;

  std::atomic<bool> isBaseX10_ = false;
};

} // namespace xrqc::stores::xquery::basex
