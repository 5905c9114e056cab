#pragma once

#include "ir/Error.h"
#include "runtime/Cancellation.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

#include <string_view>

namespace xrqc::stores::xquery {

/// Takes the next piece of a query's output, and says whether more is wanted.
using OutputSink = llvm::function_ref<bool(std::string_view)>;

/// The server, or a proxy before it, has refused a request for its size, and not run it.
struct OverlongRequest : ir::Error {
  explicit OverlongRequest(const ir::Error &error) : ir::Error(error) {}
};

/// Sends the items in one request, or in as many smaller ones as it takes, until `send` returns false.
template <typename Item, typename Send>
bool sendInHalves(llvm::ArrayRef<Item> items, Send send) {
  try {
    return send(items);
  } catch (const OverlongRequest &) {
    if (items.size() < 2)
      throw;
  }
  const size_t half = items.size() / 2;
  return sendInHalves(items.take_front(half), send) && sendInHalves(items.drop_front(half), send);
}

/// A way to run XQuery on a server, for one thread at a time.
class Connection {
public:
  virtual ~Connection() = default;

  /// Streams the query's serialized output. Unless the sink stopped it, returning means that the query has
  /// succeeded and its output is whole; every failure is an ir::Error that names the store.
  virtual void run(std::string_view query, const runtime::Cancellation &cancellation, OutputSink sink) = 0;

  /// Runs an updating query.
  virtual void update(std::string_view query, const runtime::Cancellation &cancellation);

  /// Whether it can take another query: not if a reply was left unread, or the server has hung up.
  virtual bool isIdle() = 0;

  /// Whether the address has credentials that its requests did not carry.
  virtual bool hasWithheldCredentials() const { return false; }
};

/// A query may compute for long before its first row, so only a long silence counts as a stall.
std::chrono::seconds silenceLimit();

/// On one line, and without what a terminal would act on.
std::string printableLine(llvm::StringRef text);

/// The server's message as such a line, without the place in our query.
std::string serverMessage(llvm::StringRef info);

/// BaseX's message on a failed query, and then the place if the error is a static one.
std::string describeFailure(llvm::StringRef info);

} // namespace xrqc::stores::xquery
