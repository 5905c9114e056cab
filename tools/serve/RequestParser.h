#pragma once

#include "serve/Http.h"

#include <http_parser.h>

namespace xrqc::serve {

/// Puts one request together from the pieces in which it arrives.
class RequestParser {
public:
  RequestParser();
  RequestParser(const RequestParser &) = delete;
  RequestParser &operator=(const RequestParser &) = delete;

  /// Returns how many of the bytes belong to this request. A malformed or huge one is an HttpError.
  size_t feed(std::string_view bytes);

  bool hasHead() const { return hasHead_; }
  bool isComplete() const { return isComplete_; }
  Request &request() { return request_; }

private:
  static const http_parser_settings &settings();
  void finishHeader();
  void finishHead();

  http_parser parser_;
  Request request_;
  std::string name_;
  std::optional<std::string> value_;
  bool hasHead_ = false, isComplete_ = false, announcesTooMuch_ = false;
};

} // namespace xrqc::serve
