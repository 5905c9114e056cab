#include "serve/Http.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::serve {
namespace {

std::string decodeFormText(llvm::StringRef encoded) {
  std::string text;
  text.reserve(encoded.size());
  for (size_t at = 0; at < encoded.size(); ++at) {
    uint8_t byte = encoded[at] == '+' ? ' ' : encoded[at];
    if (byte == '%') {
      if (at + 2 >= encoded.size() || !llvm::tryGetHexFromNibbles(encoded[at + 1], encoded[at + 2], byte))
        throw HttpError(400, "a parameter has a % that two hexadecimal digits do not follow; write % as %25");
      at += 2;
    }
    text += static_cast<char>(byte);
  }
  return text;
}

double qualityAmong(llvm::StringRef parameters) {
  for (const llvm::StringRef parameter : llvm::split(parameters, ';')) {
    const auto [name, value] = parameter.trim().split('=');
    double quality = 0;
    if (name.equals_insensitive("q") && llvm::to_float(value, quality))
      return quality;
  }
  return 1;
}

} // namespace

llvm::StringRef Request::header(const std::string &name) const {
  const auto found = headers.find(name);
  return found == headers.end() ? llvm::StringRef() : llvm::StringRef(found->second).trim();
}

std::string Request::mediaType() const {
  return header("content-type").split(';').first.trim().lower();
}

Parameters::Parameters(const Request &request) {
  add(llvm::StringRef(request.target).split('?').second);
  if (request.method == "POST" && request.mediaType() == formMediaType)
    add(request.body);
}

void Parameters::add(llvm::StringRef encoded) {
  constexpr size_t mostParameters = 1000;
  for (const llvm::StringRef pair : llvm::split(encoded, '&')) {
    if (values_.size() == mostParameters)
      throw HttpError(400, "the request has too many parameters");
    const auto [name, value] = pair.split('=');
    values_.emplace(decodeFormText(name), decodeFormText(value));
  }
}

std::vector<std::string> Parameters::all(const std::string &name) const {
  std::vector<std::string> values;
  for (auto [each, end] = values_.equal_range(name); each != end; ++each)
    values.push_back(each->second);
  return values;
}

std::optional<std::string> Parameters::single(const std::string &name) const {
  if (values_.count(name) > 1)
    throw HttpError(400, "the parameter '" + name + "' is given more than once");
  const auto found = values_.find(name);
  return found == values_.end() ? std::nullopt : std::optional(found->second);
}

std::pair<double, int> preferenceFor(llvm::StringRef mediaType, llvm::StringRef accept) {
  if (accept.empty())
    return {1, 0};
  const std::string ranges[] = {"*/*", mediaType.split('/').first.str() + "/*", mediaType.str()};
  std::pair<double, int> preference = {0, 0};
  for (const llvm::StringRef entry : llvm::split(accept, ',')) {
    const auto [range, parameters] = entry.split(';');
    for (int exactness = preference.second; exactness < 3; ++exactness)
      if (range.trim().equals_insensitive(ranges[exactness]))
        preference = {qualityAmong(parameters), exactness};
  }
  return preference;
}

} // namespace xrqc::serve
