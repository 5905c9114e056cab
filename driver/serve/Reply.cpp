#include "serve/Reply.h"

#include <llvm/ADT/StringExtras.h>

#include <http_parser.h>

namespace xrqc::serve {
namespace {

constexpr size_t heldBackBytes = 1 << 20;
constexpr size_t chunkBytes = 64 << 10;

constexpr const char *headersOfEveryReply =
    "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'\r\n"
    "X-Content-Type-Options: nosniff\r\n"
    "Referrer-Policy: same-origin\r\n"
    "Cache-Control: no-store\r\n";

} // namespace

void Reply::addHeader(llvm::StringRef name, llvm::StringRef value) {
  headers_ += (name + ": " + value + "\r\n").str();
}

void Reply::start(int status, llvm::StringRef mediaType) {
  if (phase_ != Phase::Holding)
    phase_ = Phase::Broken;
  status_ = status;
  mediaType_ = mediaType;
  held_.clear();
}

std::string Reply::head(const std::string &framing) const {
  return "HTTP/1.1 " + std::to_string(status_) + " " + http_status_str(static_cast<http_status>(status_)) +
         "\r\nContent-Type: " + mediaType_ + "; charset=utf-8\r\n" + headersOfEveryReply + headers_ +
         (request_.keepsAlive ? "" : "Connection: close\r\n") + framing + "\r\n\r\n";
}

void Reply::sendChunk(bool isLast) {
  std::string bytes = phase_ == Phase::Holding ? head("Transfer-Encoding: chunked") : "";
  if (request_.method != "HEAD") {
    if (!held_.empty())
      bytes += llvm::utohexstr(held_.size()) + "\r\n" + held_ + "\r\n";
    if (isLast)
      bytes += "0\r\n\r\n";
  }
  held_.clear();
  phase_ = !connection_.send(bytes) ? Phase::Broken : isLast ? Phase::Finished : Phase::Streaming;
}

bool Reply::write(std::string_view bytes) {
  if (phase_ == Phase::Broken)
    return false;
  held_ += bytes;
  if (request_.takesChunks) {
    if (held_.size() > (phase_ == Phase::Holding ? heldBackBytes : chunkBytes))
      sendChunk(false);
  } else if (held_.size() > std::max<uint64_t>(mostHeldBytes_, heldBackBytes)) {
    throw HttpError(503, "the answer is too large to be sent in one piece; use HTTP/1.1");
  }
  return phase_ != Phase::Broken;
}

void Reply::finish() {
  if (phase_ == Phase::Streaming) {
    sendChunk(true);
  } else if (phase_ == Phase::Holding) {
    const std::string start = head("Content-Length: " + std::to_string(held_.size()));
    if (request_.method == "HEAD")
      held_.clear();
    phase_ = connection_.send(held_.insert(0, start)) ? Phase::Finished : Phase::Broken;
  }
}

void Reply::send(int status, llvm::StringRef mediaType, std::string_view body) {
  start(status, mediaType);
  held_ = body;
  finish();
}

} // namespace xrqc::serve
