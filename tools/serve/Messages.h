#pragma once

#include "serve/Http.h"

#include <memory>

/// HTTP's messages from and to bytes. This is all that knows Boost.Beast, whose headers are slow to compile.
namespace xrqc::serve {

/// Puts one request together from the pieces in which it arrives.
class RequestParser {
public:
  RequestParser();
  ~RequestParser();

  /// Returns how many of the bytes it has used; the others must come again, with what follows them. A
  /// malformed or huge request is an HttpError.
  size_t feed(std::string_view bytes);

  bool hasHead() const { return hasHead_; }
  bool isComplete() const { return isComplete_; }
  Request &request() { return request_; }

private:
  struct Beast;

  void takeHead();

  std::unique_ptr<Beast> beast_;
  Request request_;
  size_t headBytes_ = 0;
  bool hasHead_ = false, isComplete_ = false;
};

std::string encodeHead(int status, const Fields &fields);
/// The bytes must not be empty.
std::string encodeChunk(std::string_view bytes);
std::string encodeLastChunk(const Fields &trailer);

} // namespace xrqc::serve
