#include "stores/xquery/basex/Session.h"

#include "stores/support/Digests.h"
#include "stores/support/ReplyLimit.h"

namespace xrqc::stores::xquery::basex {
namespace {

constexpr Socket::Seconds greetingLimit(10);
constexpr char addCode = '\x09';

} // namespace

Session::Session(const Address &address, const runtime::Cancellation &cancellation)
    : address_(address), socket_(address, std::min(greetingLimit, silenceLimit()), cancellation) {
  logIn(cancellation);
  socket_.setSilenceLimit(silenceLimit());
}

void Session::logIn(const runtime::Cancellation &cancellation) {
  const std::string greeting = readShortString(cancellation);
  const auto [realm, nonce] = llvm::StringRef(greeting).split(':');
  if (realm != "BaseX")
    throw foreignReply();
  const std::string advice =
      "; give them in the address, in XRQC_XML_USER and XRQC_XML_PASSWORD, or in .netrc";
  if (address_.user.empty())
    throw address_.error("the server needs a user and a password" + advice);
  const std::string digest = md5Hex(md5Hex(address_.user + ":BaseX:" + address_.password) + nonce.str());
  socket_.send(address_.user + '\0' + digest + '\0', cancellation);
  if (!readSuccess(cancellation))
    throw address_.error("access denied: the server does not know this user and password" + advice);
}

void Session::run(std::string_view query, const runtime::Cancellation &cancellation, OutputSink sink) {
  // The command takes one round trip, where a query object takes three.
  command(std::string("XQUERY ").append(query), cancellation, sink);
}

void Session::execute(std::string_view command, const runtime::Cancellation &cancellation) {
  this->command(std::string(command), cancellation, [](std::string_view) { return true; });
}

void Session::command(std::string text, const runtime::Cancellation &cancellation, OutputSink sink) {
  assert(text.find('\0') == std::string::npos);
  awaitsReply_ = true;
  socket_.send(text += '\0', cancellation);
  const ReplyLimit limit(cancellation);
  uint64_t received = 0;
  auto sinkWithinLimit = [&](std::string_view piece) {
    if ((received += piece.size()) > limit.bytes())
      throw limit.refusal(address_.shown + ": the server");
    return sink(piece);
  };
  if (!readString(cancellation, sinkWithinLimit))
    return;
  if (const std::optional<std::string> message = readFailure(cancellation))
    throw address_.error(*message);
}

void Session::startAdding(const std::string &path, std::string_view xml,
                          const runtime::Cancellation &cancellation) {
  // The protocol would escape these two bytes, but XML in UTF-8 has neither.
  assert(xml.find('\0') == std::string_view::npos && xml.find('\xFF') == std::string_view::npos);
  awaitsReply_ = true;
  socket_.send(addCode + path + '\0', cancellation);
  socket_.send(xml, cancellation);
  socket_.send(std::string(1, '\0'), cancellation);
}

std::optional<std::string> Session::finishAdding(const runtime::Cancellation &cancellation) {
  return readFailure(cancellation);
}

/// False if the sink stopped before the end of the string had arrived.
bool Session::readString(const runtime::Cancellation &cancellation, OutputSink sink) {
  while (true) {
    if (unread_.empty())
      unread_ = socket_.receive(cancellation);
    const std::string_view piece = unread_.substr(0, unread_.find('\0'));
    const bool ends = piece.size() < unread_.size();
    unread_.remove_prefix(piece.size() + (ends ? 1 : 0));
    const bool wantsMore = sink(piece);
    if (ends || !wantsMore)
      return ends;
  }
}

std::string Session::readShortString(const runtime::Cancellation &cancellation) {
  constexpr size_t longest = 1 << 24;
  std::string text;
  if (!readString(cancellation, [&](std::string_view piece) { return text.append(piece).size() < longest; }))
    throw foreignReply();
  return text;
}

bool Session::readSuccess(const runtime::Cancellation &cancellation) {
  if (unread_.empty())
    unread_ = socket_.receive(cancellation);
  const char status = unread_.front();
  unread_.remove_prefix(1);
  if (status != 0 && status != 1)
    throw foreignReply();
  return status == 0;
}

/// Output may precede an error, so a reply is good only once its last byte says so.
std::optional<std::string> Session::readFailure(const runtime::Cancellation &cancellation) {
  const std::string info = readShortString(cancellation);
  const bool succeeded = readSuccess(cancellation);
  awaitsReply_ = false;
  return succeeded ? std::nullopt : std::optional(describeFailure(info));
}

ir::Error Session::foreignReply() const {
  return address_.error("the reply is not in BaseX's protocol; is this the port of its database server?");
}

} // namespace xrqc::stores::xquery::basex
