#pragma once

#include "stores/http/Client.h"
#include "stores/sparql/Habits.h"

namespace xrqc::stores::sparql {

/// The request is too long for the server, in every way of sending that it takes.
struct RequestTooLarge : ir::Error {
  explicit RequestTooLarge(const ir::Error &error) : ir::Error(error) {}
};

inline bool isTooLarge(const http::Reply &reply) {
  return reply.status() == 413 || reply.status() == 414;
}

/// One query on its way to an endpoint.
struct Parcel {
  std::string_view query;
  /// The protocol's other parameters, encoded already.
  std::string parameters;
  std::string accept;
  /// Whether the caller can send it in parts, and so prefers RequestTooLarge to a request that will fail.
  bool isDivisible = false;
  /// Asked just before a direct POST, since a refusal can reveal a server that would never answer one.
  llvm::function_ref<bool()> mayPostDirectly;
};

/// Sends the query as a form, as a direct POST or by GET, whichever the endpoint takes. `observe` sees every
/// reply with the size of its request, and `consume` the one that succeeds.
void deliver(const Parcel &parcel, http::Client &client, Habits &habits,
             const runtime::Cancellation &cancellation,
             llvm::function_ref<void(const http::Reply &, size_t)> observe,
             llvm::function_ref<void(http::Reply &)> consume);

} // namespace xrqc::stores::sparql
