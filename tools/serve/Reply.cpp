#include "serve/Reply.h"

#include "serve/Json.h"
#include "serve/Messages.h"

#include <utility>

namespace xrqc::serve {
namespace {

constexpr size_t heldBackBytes = 1 << 20;
constexpr size_t chunkBytes = 64 << 10;

constexpr const char *contentSecurityPolicy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

// Proxies refuse a head of more than a few KiB.
constexpr size_t mostWarnings = 5, mostWarningBytes = 500;

/// A JSON string in ASCII, which any field can hold.
std::string quoteForField(const std::string &text) {
  std::string quoted = textOf(text, true);
  for (size_t kept = std::min(text.size(), mostWarningBytes); quoted.size() > mostWarningBytes; --kept)
    if (const bool startsCharacter = (text[kept] & 0xC0) != 0x80; startsCharacter || kept == 0)
      quoted = textOf(text.substr(0, kept) + "...", true);
  return quoted;
}

} // namespace

void Reply::addHeader(llvm::StringRef name, llvm::StringRef value) {
  headers_.emplace_back(name, value);
}

void Reply::warn(const std::string &message) {
  const std::lock_guard lock(warningMutex_);
  if (++warnings_ <= mostWarnings + 1)
    warningFields_.emplace_back(
        warningField,
        quoteForField(warnings_ <= mostWarnings ? message : "the server's log has more warnings"));
}

Fields Reply::takeWarningFields() {
  const std::lock_guard lock(warningMutex_);
  return std::exchange(warningFields_, {});
}

void Reply::start(int status, llvm::StringRef mediaType) {
  if (phase_ != Phase::Holding)
    phase_ = Phase::Broken;
  status_ = status;
  mediaType_ = mediaType;
  held_.clear();
}

std::string Reply::head(const Fields &framing) {
  Fields fields = {{"Content-Type", mediaType_ + "; charset=utf-8"},
                   {"Content-Security-Policy", contentSecurityPolicy},
                   {"X-Content-Type-Options", "nosniff"},
                   {"Referrer-Policy", "same-origin"},
                   {"Cache-Control", "no-store"}};
  for (const Fields &more : {headers_, takeWarningFields(), framing})
    fields.insert(fields.end(), more.begin(), more.end());
  if (!request_.keepsAlive)
    fields.emplace_back("Connection", "close");
  return encodeHead(status_, fields);
}

void Reply::sendChunk(bool isLast) {
  std::string bytes = phase_ == Phase::Holding
                          ? head({{"Trailer", warningField.str()}, {"Transfer-Encoding", "chunked"}})
                          : "";
  if (request_.method != "HEAD") {
    if (!held_.empty())
      bytes += encodeChunk(held_);
    if (isLast)
      bytes += encodeLastChunk(takeWarningFields());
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
    const std::string start = head({{"Content-Length", std::to_string(held_.size())}});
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
