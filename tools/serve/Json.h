#pragma once

#include <nlohmann/json.hpp>

namespace xrqc::serve {

using Json = nlohmann::json;

/// Bytes that are not UTF-8 become U+FFFD.
inline std::string textOf(const Json &value, bool inAscii = false) {
  return value.dump(-1, ' ', inAscii, Json::error_handler_t::replace);
}

} // namespace xrqc::serve
