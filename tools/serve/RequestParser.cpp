#include "serve/RequestParser.h"

#include <climits>

namespace xrqc::serve {
namespace {

constexpr uint32_t mostHeadBytes = 256 << 10;
constexpr size_t mostBodyBytes = 8 << 20;

RequestParser &ownerOf(http_parser *parser) {
  return *static_cast<RequestParser *>(parser->data);
}

} // namespace

RequestParser::RequestParser() {
  http_parser_init(&parser_, HTTP_REQUEST);
  parser_.data = this;
}

const http_parser_settings &RequestParser::settings() {
  static const http_parser_settings all = [] {
    http_parser_set_max_header_size(mostHeadBytes);
    http_parser_settings on{};
    on.on_url = [](http_parser *parser, const char *text, size_t size) {
      ownerOf(parser).request_.target.append(text, size);
      return 0;
    };
    on.on_header_field = [](http_parser *parser, const char *text, size_t size) {
      ownerOf(parser).finishHeader();
      ownerOf(parser).name_.append(text, size);
      return 0;
    };
    on.on_header_value = [](http_parser *parser, const char *text, size_t size) {
      std::optional<std::string> &value = ownerOf(parser).value_;
      (value ? *value : value.emplace()).append(text, size);
      return 0;
    };
    on.on_headers_complete = [](http_parser *parser) {
      ownerOf(parser).finishHead();
      return 0;
    };
    on.on_body = [](http_parser *parser, const char *text, size_t size) {
      ownerOf(parser).request_.body.append(text, size);
      return 0;
    };
    on.on_message_complete = [](http_parser *parser) {
      ownerOf(parser).isComplete_ = true;
      http_parser_pause(parser, 1);
      return 0;
    };
    return on;
  }();
  return all;
}

void RequestParser::finishHeader() {
  if (!value_)
    return;
  // The trailers of a chunked body are dropped.
  if (!hasHead_) {
    const auto [header, isNew] = request_.headers.emplace(llvm::StringRef(name_).lower(), *value_);
    if (!isNew)
      header->second += "," + *value_;
  }
  name_.clear();
  value_.reset();
}

void RequestParser::finishHead() {
  finishHeader();
  hasHead_ = true;
  request_.method = http_method_str(static_cast<http_method>(parser_.method));
  request_.takesChunks = parser_.http_major == 1 && parser_.http_minor >= 1;
  request_.keepsAlive = request_.takesChunks && http_should_keep_alive(&parser_);
  announcesTooMuch_ = parser_.content_length != ULLONG_MAX && parser_.content_length > mostBodyBytes;
}

size_t RequestParser::feed(std::string_view bytes) {
  const size_t used = http_parser_execute(&parser_, &settings(), bytes.data(), bytes.size());
  const http_errno fault = HTTP_PARSER_ERRNO(&parser_);
  if (fault == HPE_HEADER_OVERFLOW)
    throw HttpError(431, "the address and headers are larger than 256 KiB; send a long query by POST");
  if (announcesTooMuch_ || request_.body.size() > mostBodyBytes)
    throw HttpError(413, "the body is larger than 8 MiB");
  if (fault != HPE_OK && fault != HPE_PAUSED)
    throw HttpError(400, std::string("this is no HTTP request: ") + http_errno_description(fault));
  return used;
}

} // namespace xrqc::serve
