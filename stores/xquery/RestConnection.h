#pragma once

#include "stores/xquery/Address.h"
#include "stores/xquery/Connection.h"

#include <memory>

namespace xrqc::stores::xquery {

/// What tells one product's REST API from another's.
struct RestApi {
  /// What a request has before the query, and after it.
  const char *opening, *closing;
  /// Makes a message of the body of a reply with status 400 or 500. If null, the body is quoted.
  std::string (*describeFailure)(llvm::StringRef) = nullptr;
  /// It may put a space between two strings, whatever the query declares.
  bool separatesStrings = false;
  /// It has asked for credentials by other means than HTTP's, so they go with every request.
  bool hasAskedForCredentials = false;
};

/// Posts queries to a REST API. The address must outlive it.
std::unique_ptr<Connection> connectOverRest(const Address &address, const RestApi &api);

} // namespace xrqc::stores::xquery
