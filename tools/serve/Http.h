#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringRef.h>

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace xrqc::serve {

/// A request that is refused. The client is sent the message.
class HttpError : public std::runtime_error {
public:
  HttpError(int status, const std::string &message) : std::runtime_error(message), status_(status) {}
  int status() const { return status_; }

private:
  int status_;
};

/// The names and values of a head or a trailer.
using Fields = std::vector<std::pair<std::string, std::string>>;

struct Request {
  std::string method, target, body;
  /// By their names in lower case. The values of a repeated header are joined by commas.
  std::map<std::string, std::string> headers;
  bool keepsAlive = false;
  /// HTTP/1.0 does not.
  bool takesChunks = true;

  llvm::StringRef path() const { return llvm::StringRef(target).split('?').first; }
  /// Empty if it is absent.
  llvm::StringRef header(const std::string &name) const;
  /// Of the body: in lower case, and without parameters.
  std::string mediaType() const;
};

inline constexpr llvm::StringLiteral formMediaType = "application/x-www-form-urlencoded";

/// Those of a request's target, and of its body if that is a form.
class Parameters {
public:
  explicit Parameters(const Request &request);

  bool has(const std::string &name) const { return values_.contains(name); }
  std::vector<std::string> all(const std::string &name) const;
  /// A repeated one is an HttpError.
  std::optional<std::string> single(const std::string &name) const;

private:
  void add(llvm::StringRef encoded);

  std::multimap<std::string, std::string> values_;
};

/// How much an Accept header wants this media type, from 0 to 1; and how exactly it names it, from 0 to 2.
std::pair<double, int> preferenceFor(llvm::StringRef mediaType, llvm::StringRef accept);

} // namespace xrqc::serve
