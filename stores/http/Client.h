#pragma once

#include "ir/Error.h"
#include "runtime/Cancellation.h"
#include "stores/http/Address.h"
#include "stores/http/Patience.h"

#include <llvm/ADT/STLFunctionalExtras.h>

#include <atomic>
#include <future>
#include <memory>
#include <mutex>
#include <vector>

namespace xrqc::stores::http {

struct Request {
  std::string method = "POST";
  /// Added to the address's query string, and encoded already.
  std::string parameters;
  std::string contentType, accept;
  std::string_view body;
  /// Only a request that changes nothing is sent again after a failure.
  bool isRead = true;
  /// Whether a POST without a body goes first, to log in. Virtuoso closes the connection as it sends its
  /// challenge, and that is lost if a long body is still on its way.
  bool logsInFirst = false;
};

/// A reply whose headers have come, and whose body is on its way.
class Reply {
public:
  virtual ~Reply() = default;

  virtual long status() const = 0;
  /// The name is in lower case.
  virtual std::optional<std::string> header(const std::string &name) const = 0;
  /// The next piece of the body, valid until the next call. Empty only at the end of a whole body.
  virtual std::string_view read() = 0;

  /// Whether the server asked for credentials, before this reply or with it.
  virtual bool wasChallenged() const = 0;

  bool succeeded() const { return status() / 100 == 2; }
  /// The start of what is left of the body: enough for a server's message.
  std::string readStart();
  /// That start on one line, and without markup.
  std::string excerpt();
};

class Connection;

/// Talks to one address, over connections that it keeps alive. Safe to share between threads.
///
/// Credentials come from the address or from .netrc, and follow no redirection to another host. Where the
/// address is confidential they go with the first request, since a server may show a guest less and never
/// ask. Elsewhere they wait for a challenge.
class Client {
public:
  /// `name` is what messages call the server: "the SPARQL endpoint".
  Client(Address address, const std::string &name, Patience patience = {});
  ~Client();

  /// Hands the reply to `consume`, whatever its status. A read is sent again after 429, 502, 503, 504 or a
  /// broken connection, so `consume` may be called again after the exception of a `read` has left it. A reply
  /// of any status that is longer than its ReplyLimit is an ir::Error.
  void send(const Request &request, const runtime::Cancellation &cancellation,
            llvm::function_ref<void(Reply &)> consume);

  /// Whether it sends one request at a time, as it does once the server has answered 429.
  bool takesTurns() const { return takesTurns_; }
  void startTakingTurns() { takesTurns_ = true; }
  /// Whether the address has credentials that no request has carried so far.
  bool hasWithheldCredentials() const { return address_.hasCredentials() && !volunteers_ && !wasChallenged_; }

  /// An error that names the server before `what`.
  ir::Error failure(const std::string &what) const;
  /// The error for a reply with a bad status, with the server's own words.
  ir::Error refusal(Reply &reply) const;

  const Address &address() const { return address_; }
  /// With the address, as messages have it.
  const std::string &name() const { return name_; }

private:
  std::unique_ptr<Connection> takeConnection();
  void start(Connection &connection, const Request &request, uint64_t mostBytes,
             const runtime::Cancellation &cancellation);
  /// How long the server asks us to wait; absent if its reply is final.
  std::optional<std::chrono::milliseconds> pauseAfter(const Reply &reply) const;

  const Address address_;
  const std::string name_;
  const Patience patience_;
  /// Whether credentials go before they are asked for.
  std::atomic<bool> volunteers_;
  std::atomic<bool> wasChallenged_ = false, takesTurns_ = false;
  std::timed_mutex turn_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Connection>> idle_;
  /// Loading libcurl takes longer than parsing a query and asking an XML store, so it runs beside them.
  std::future<void> loading_;
};

} // namespace xrqc::stores::http
