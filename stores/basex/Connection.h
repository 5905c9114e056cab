#pragma once

#include "runtime/Cancellation.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

#include <string_view>

namespace xrqc::stores::basex {

/// Takes the next piece of a query's output, and says whether more is wanted.
using OutputSink = llvm::function_ref<bool(std::string_view)>;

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
};

/// A query may compute for long before its first row, so only a long silence counts as a stall.
std::chrono::seconds silenceLimit();

/// The server's message on one line, without the place in our query and without control characters.
std::string serverMessage(llvm::StringRef info);

/// BaseX's message on a failed query, and then the place if the error is a static one.
std::string describeFailure(llvm::StringRef info);

} // namespace xrqc::stores::basex
