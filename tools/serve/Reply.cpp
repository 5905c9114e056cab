#include "serve/Reply.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/JSON.h>

#include <utility>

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

// Proxies refuse a head of more than a few KiB.
constexpr size_t mostWarnings = 5, mostWarningBytes = 500;

/// A JSON string in ASCII, which any field can hold.
std::string quoteForField(const std::string &text) {
  llvm::SmallVector<llvm::UTF16> units;
  llvm::convertUTF8ToUTF16String(llvm::json::isUTF8(text) ? text : llvm::json::fixUTF8(text), units);
  std::string quoted = "\"";
  for (const llvm::UTF16 unit : units) {
    if (quoted.size() > mostWarningBytes)
      return quoted + "...\"";
    if (unit == '"' || unit == '\\')
      quoted += '\\';
    if (unit >= ' ' && unit <= '~')
      quoted += static_cast<char>(unit);
    else
      quoted += llvm::formatv("\\u{0:X-4}", unit);
  }
  return quoted + '"';
}

} // namespace

void Reply::addHeader(llvm::StringRef name, llvm::StringRef value) {
  headers_ += (name + ": " + value + "\r\n").str();
}

void Reply::warn(const std::string &message) {
  const std::lock_guard lock(warningMutex_);
  if (++warnings_ <= mostWarnings + 1)
    warningFields_ +=
        warningField.str() + ": " +
        quoteForField(warnings_ <= mostWarnings ? message : "the server's log has more warnings") + "\r\n";
}

std::string Reply::takeWarningFields() {
  const std::lock_guard lock(warningMutex_);
  return std::exchange(warningFields_, "");
}

void Reply::start(int status, llvm::StringRef mediaType) {
  if (phase_ != Phase::Holding)
    phase_ = Phase::Broken;
  status_ = status;
  mediaType_ = mediaType;
  held_.clear();
}

std::string Reply::head(const std::string &framing) {
  return "HTTP/1.1 " + std::to_string(status_) + " " + http_status_str(static_cast<http_status>(status_)) +
         "\r\nContent-Type: " + mediaType_ + "; charset=utf-8\r\n" + headersOfEveryReply + headers_ +
         takeWarningFields() + (request_.keepsAlive ? "" : "Connection: close\r\n") + framing + "\r\n\r\n";
}

void Reply::sendChunk(bool isLast) {
  std::string bytes = phase_ == Phase::Holding
                          ? head("Trailer: " + warningField.str() + "\r\nTransfer-Encoding: chunked")
                          : "";
  if (request_.method != "HEAD") {
    if (!held_.empty())
      bytes += llvm::utohexstr(held_.size()) + "\r\n" + held_ + "\r\n";
    if (isLast)
      bytes += "0\r\n" + takeWarningFields() + "\r\n";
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
