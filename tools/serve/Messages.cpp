#include "serve/Messages.h"

#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/http/chunk_encode.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>

namespace xrqc::serve {
namespace {

namespace http = boost::beast::http;

constexpr uint32_t mostHeadBytes = 256 << 10;
constexpr uint64_t mostBodyBytes = 8 << 20;
constexpr unsigned http11 = 11;

HttpError hugeHead() {
  return {431,
          "the address and headers are larger than 256 KiB, or one header than 64 KiB; send a long query "
          "by POST"};
}

HttpError malformed(const std::string &cause) {
  return {400, "this is no HTTP request: " + cause};
}

std::string stringOf(boost::beast::string_view text) {
  return {text.data(), text.size()};
}

http::fields beastFieldsOf(const Fields &fields) {
  http::fields converted;
  for (const auto &[name, value] : fields)
    converted.insert(name, value);
  return converted;
}

} // namespace

struct RequestParser::Beast : http::request_parser<http::string_body> {
  /// Returns how many bytes it has used, and whether it cannot go on without more.
  std::pair<size_t, bool> step(std::string_view bytes) {
    boost::beast::error_code fault;
    size_t used = 0;
    try {
      used = put(boost::asio::const_buffer(bytes.data(), bytes.size()), fault);
    } catch (const std::length_error &) {
      throw hugeHead();
    }
    if (fault == http::error::header_limit)
      throw hugeHead();
    if (fault == http::error::body_limit)
      throw HttpError(413, "the body is larger than 8 MiB");
    if (fault && fault != http::error::need_more)
      throw malformed(fault.message());
    return {used, fault == http::error::need_more};
  }
};

RequestParser::RequestParser() : beast_(std::make_unique<Beast>()) {
  beast_->header_limit(mostHeadBytes);
  beast_->body_limit(mostBodyBytes);
}

RequestParser::~RequestParser() = default;

/// Beast later adds a chunked body's trailers to its fields, and those must not pass for headers.
void RequestParser::takeHead() {
  const auto &message = beast_->get();
  for (const auto &field : message) {
    const std::string value = stringOf(field.value());
    const auto [header, isNew] =
        request_.headers.emplace(llvm::StringRef(stringOf(field.name_string())).lower(), value);
    if (!isNew)
      header->second += "," + value;
  }
  // Otherwise the body would be read as the next request.
  if (request_.headers.contains("transfer-encoding") && !beast_->chunked())
    throw malformed("its Transfer-Encoding is not chunked");
  request_.method = stringOf(message.method_string());
  request_.target = stringOf(message.target());
  request_.takesChunks = message.version() >= http11;
  request_.keepsAlive = request_.takesChunks && beast_->keep_alive();
  hasHead_ = true;
}

size_t RequestParser::feed(std::string_view bytes) {
  // Some clients end a body with a line break that they do not count.
  size_t used = beast_->got_some() ? 0 : std::min(bytes.find_first_not_of("\r\n"), bytes.size());
  for (bool needsMore = false; !needsMore && used < bytes.size() && !beast_->is_done();) {
    size_t count = 0;
    std::tie(count, needsMore) = beast_->step(bytes.substr(used));
    used += count;
    // Beast limits neither the head as a whole, nor the lines around chunks.
    headBytes_ += hasHead_ ? 0 : count;
    if (headBytes_ > mostHeadBytes || (needsMore && bytes.size() - used > mostHeadBytes))
      throw hugeHead();
    if (!hasHead_ && beast_->is_header_done())
      takeHead();
  }
  isComplete_ = beast_->is_done();
  if (isComplete_)
    request_.body = std::move(beast_->get().body());
  return used;
}

std::string encodeHead(int status, const Fields &fields) {
  const http::fields head = beastFieldsOf(fields);
  return boost::beast::buffers_to_string(http::fields::writer(head, http11, status).get());
}

std::string encodeChunk(std::string_view bytes) {
  return boost::beast::buffers_to_string(
      http::make_chunk(boost::asio::const_buffer(bytes.data(), bytes.size())));
}

std::string encodeLastChunk(const Fields &trailer) {
  const http::fields fields = beastFieldsOf(trailer);
  return boost::beast::buffers_to_string(http::make_chunk_last(fields));
}

} // namespace xrqc::serve
