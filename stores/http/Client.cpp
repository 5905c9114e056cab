#include "stores/http/Client.h"

#include "ir/Views.h"
#include "stores/http/Connection.h"
#include "stores/http/Curl.h"
#include "stores/support/ReplyLimit.h"

#include <llvm/ADT/StringExtras.h>

#include <thread>

namespace xrqc::stores::http {
namespace {

void pauseFor(std::chrono::milliseconds duration, const runtime::Cancellation &cancellation) {
  constexpr std::chrono::milliseconds step(50);
  for (; duration.count() > 0; duration -= step) {
    cancellation.check();
    std::this_thread::sleep_for(std::min(duration, step));
  }
}

std::string withoutTags(llvm::StringRef page) {
  if (const size_t body = page.find_insensitive("<body"); body != llvm::StringRef::npos)
    page = page.substr(body);
  std::string text;
  while (!page.empty()) {
    const auto [before, rest] = page.split('<');
    text += before.str() + " ";
    page = rest.split('>').second;
  }
  return text;
}

} // namespace

std::string Reply::readStart() {
  constexpr size_t mostRead = 16384;
  std::string body;
  for (std::string_view piece; body.size() < mostRead && !(piece = read()).empty();)
    body += piece.substr(0, mostRead - body.size());
  return body;
}

std::string Reply::excerpt() {
  constexpr size_t mostShown = 400;
  std::string body = readStart();
  const bool isPage = ir::startsWith(llvm::StringRef(body).ltrim(), "<");
  // A first paragraph tells the cause; a copy of the query or a stack trace may follow.
  body = isPage ? withoutTags(body) : llvm::StringRef(body).ltrim().split("\n\n").first.str();
  std::string line;
  for (char c : body) {
    if (line.size() >= mostShown && (c & 0xC0) != 0x80)
      return line + "...";
    if (static_cast<unsigned char>(c) > ' ' && c != 0x7f)
      line += c;
    else if (!line.empty() && line.back() != ' ')
      line += ' ';
  }
  return llvm::StringRef(line).rtrim().str();
}

Client::Client(Address address, const std::string &name, Patience patience)
    : address_(std::move(address)), name_(name + " " + address_.shown()), patience_(patience),
      volunteers_(address_.sendsCredentialsUnasked || address_.isConfidential()),
      loading_(std::async(std::launch::async, [] { curl(); })) {}

Client::~Client() = default;

std::unique_ptr<Connection> Client::takeConnection() {
  const std::lock_guard lock(mutex_);
  if (idle_.empty())
    return std::make_unique<Connection>(address_, patience_.silence);
  std::unique_ptr<Connection> connection = std::move(idle_.back());
  idle_.pop_back();
  return connection;
}

void Client::start(Connection &connection, const Request &request, uint64_t mostBytes,
                   const runtime::Cancellation &cancellation) {
  auto begin = [&](const Request &each) {
    const bool volunteers = volunteers_;
    connection.start(each, volunteers, mostBytes, cancellation);
    if (connection.wasChallenged())
      wasChallenged_ = true;
    if (!volunteers || connection.status() != 401 || !address_.token.empty())
      return;
    // What is volunteered is basic authentication. A digest needs the challenge, which Virtuoso sends only to
    // a request without credentials.
    connection.finish();
    connection.start(each, false, mostBytes, cancellation);
    if (!connection.wasChallenged() && connection.status() != 401)
      throw failure("answered HTTP 401 (it refuses the credentials)");
    if (connection.status() != 401) {
      wasChallenged_ = true;
      volunteers_ = false;
    }
  };
  if (request.logsInFirst) {
    Request empty = request;
    empty.method = "POST";
    empty.body = {};
    begin(empty);
    if (connection.status() == 401)
      return;
    connection.finish();
  }
  begin(request);
}

std::optional<std::chrono::milliseconds> Client::pauseAfter(const Reply &reply) const {
  if (!llvm::is_contained(std::array{429, 502, 503, 504}, reply.status()))
    return std::nullopt;
  const std::string text = reply.header("retry-after").value_or("0");
  int64_t seconds = 0;
  if (!llvm::to_integer(text, seconds, 10))
    seconds = curl().curl_getdate(text.c_str(), nullptr) - std::time(nullptr);
  if (seconds > patience_.longestPause.count() / 1000)
    return std::nullopt;
  return std::chrono::seconds(std::max<int64_t>(seconds, 0));
}

void Client::send(const Request &request, const runtime::Cancellation &cancellation,
                  llvm::function_ref<void(Reply &)> consume) {
  const ReplyLimit limit(cancellation);
  std::chrono::milliseconds backOff = patience_.firstPause;
  std::unique_lock turn(turn_, std::defer_lock);
  for (unsigned attempt = 1;; ++attempt, backOff *= 2) {
    while (takesTurns_ && !turn && !turn.try_lock_for(std::chrono::milliseconds(50)))
      cancellation.check();
    const bool mayRepeat = request.isRead && attempt < patience_.attempts;
    std::optional<std::chrono::milliseconds> pause;
    try {
      std::unique_ptr<Connection> connection = takeConnection();
      start(*connection, request, limit.bytes(), cancellation);
      if (connection->status() == 429)
        takesTurns_ = true;
      pause = mayRepeat ? pauseAfter(*connection) : std::nullopt;
      if (!pause) {
        consume(*connection);
        connection->finish();
        const std::lock_guard lock(mutex_);
        idle_.push_back(std::move(connection));
        return;
      }
    } catch (const OverlongReply &) {
      throw limit.refusal(name_);
    } catch (const TransportError &error) {
      if (!mayRepeat || !error.isPassing)
        throw failure(error.what());
    }
    pauseFor(std::max(backOff, pause.value_or(backOff)), cancellation);
  }
}

ir::Error Client::failure(const std::string &what) const {
  return {ir::Fault::Store, name_ + " " + what};
}

ir::Error Client::refusal(Reply &reply) const {
  std::string what = "answered HTTP " + std::to_string(reply.status());
  if (reply.status() == 401)
    what += address_.hasCredentials() ? " (it refuses the credentials)"
            : llvm::StringRef(reply.header("www-authenticate").value_or("")).contains_insensitive("bearer")
                ? " (it wants a token)"
                : " (it wants a user and a password)";
  if (const std::optional<std::string> wait = reply.header("retry-after"))
    what += " (retry after " + *wait + ")";
  const std::string words = reply.excerpt();
  return failure(words.empty() ? what : what + ": " + words);
}

} // namespace xrqc::stores::http
