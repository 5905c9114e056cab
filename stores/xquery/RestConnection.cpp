#include "stores/xquery/RestConnection.h"

#include "ir/CanonicalText.h"
#include "stores/http/Client.h"
#include "stores/support/Digests.h"

namespace xrqc::stores::xquery {
namespace {

std::string requestBody(const RestApi &api, std::string_view query) {
  std::string body = api.opening;
  ir::appendCanonicalText(body, query);
  return body += api.closing;
}

http::Address httpAddressOf(const Address &address, const RestApi &api) {
  return {.url = address.url,
          .user = address.user,
          .password = address.password,
          .sendsCredentialsUnasked = api.hasAskedForCredentials};
}

/// A server that fails while it streams has already said 200, and may end the reply in good order. So each
/// query ends by writing a mark, and a reply without that mark is a failure.
class RestConnection : public Connection {
public:
  RestConnection(const Address &address, const RestApi &api)
      : address_(address), api_(api),
        client_(httpAddressOf(address, api), address.shown + ": the server at", {.silence = silenceLimit()}) {
  }

  void run(std::string_view query, const runtime::Cancellation &cancellation, OutputSink sink) override {
    post(std::string(query) + "\n, '" + mark_ + "'", true, cancellation, sink);
  }

  void update(std::string_view query, const runtime::Cancellation &cancellation) override {
    post(std::string(query) + "\n, update:output('" + mark_ + "')", false, cancellation,
         [](std::string_view) { return true; });
  }

  bool isIdle() override { return !awaitsReply_; }
  bool hasWithheldCredentials() const override { return client_.hasWithheldCredentials(); }

private:
  void post(const std::string &query, bool isRead, const runtime::Cancellation &cancellation,
            OutputSink sink) {
    const std::string body = requestBody(api_, query);
    const http::Request request{
        .contentType = "application/xml; charset=UTF-8", .accept = "*/*", .body = body, .isRead = isRead};
    bool hasHandedOn = false;
    awaitsReply_ = true;
    client_.send(request, cancellation, [&](http::Reply &reply) {
      // The client asks again after a broken connection, but what the sink has taken cannot be taken back.
      if (hasHandedOn)
        throw address_.error("it broke off before its reply was whole");
      checkHead(reply);
      readBody(reply, [&](std::string_view piece) {
        hasHandedOn = true;
        return sink(piece);
      });
    });
  }

  void checkHead(http::Reply &reply) {
    const bool isPage = reply.header("content-type").value_or("").starts_with("text/html");
    awaitsReply_ = reply.succeeded() && !isPage;
    // BaseX 11 reports a fault of the query with 500.
    if ((reply.status() == 400 || reply.status() == 500) && !isPage && api_.describeFailure)
      throw address_.error(api_.describeFailure(reply.readStart()));
    if (reply.status() == 413 || reply.status() == 414)
      throw OverlongRequest(client_.refusal(reply));
    if (!reply.succeeded())
      throw client_.refusal(reply);
    if (isPage)
      throw client_.failure("answered with a web page; is this the address of its REST API? " +
                            reply.excerpt());
  }

  void readBody(http::Reply &reply, OutputSink sink) {
    // An error message at the end of a reply must not reach the sink, which would take its lines for rows.
    constexpr size_t heldBack = 64 << 10;
    std::string held;
    for (std::string_view piece; !(piece = reply.read()).empty();) {
      if (held.append(piece).size() < 2 * heldBack)
        continue;
      if (!sink(std::string_view(held).substr(0, held.size() - heldBack)))
        return;
      held.erase(0, held.size() - heldBack);
    }
    awaitsReply_ = false;
    sink(withoutMark(held));
  }

  llvm::StringRef withoutMark(llvm::StringRef end) const {
    llvm::StringRef output = end.rtrim();
    if (!output.consume_back(mark_)) {
      constexpr size_t mostShown = 300;
      const llvm::StringRef words =
          end.take_back(mostShown).drop_while([](char c) { return (c & 0xC0) == 0x80; });
      throw address_.error("the reply breaks off before the end of the query's output, after: " +
                           serverMessage(words));
    }
    if (api_.separatesStrings)
      output.consume_back(" ");
    return output;
  }

  const Address &address_;
  const RestApi api_;
  http::Client client_;
  const std::string mark_ = "xrqc-end-" + uniqueDigits();
  bool awaitsReply_ = false;
};

} // namespace

std::unique_ptr<Connection> connectOverRest(const Address &address, const RestApi &api) {
  return std::make_unique<RestConnection>(address, api);
}

} // namespace xrqc::stores::xquery
