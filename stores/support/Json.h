#pragma once

#include <nlohmann/json.hpp>

#include <optional>

namespace xrqc::stores {

/// An empty object if the text is anything but an object, as a damaged cache may be.
inline nlohmann::json jsonObjectOf(std::string_view text) {
  nlohmann::json value = nlohmann::json::parse(text, nullptr, false);
  return value.is_object() ? value : nlohmann::json::object();
}

/// Absent if the object lacks it, or has it with another type.
template <typename Type>
std::optional<Type> memberOf(const nlohmann::json &object, const char *name) {
  try {
    return object.contains(name) ? std::optional(object.at(name).get<Type>()) : std::nullopt;
  } catch (const nlohmann::json::exception &) {
    return std::nullopt;
  }
}

/// Compact, with sorted keys, and with U+FFFD for what is no UTF-8.
inline std::string jsonTextOf(const nlohmann::json &value) {
  return value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

} // namespace xrqc::stores
