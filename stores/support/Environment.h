#pragma once

#include <cstdlib>
#include <string>

namespace xrqc::stores {

inline std::string environmentValue(const std::string &name, const std::string &otherwise = "") {
  const char *value = std::getenv(name.c_str());
  return value ? value : otherwise;
}

} // namespace xrqc::stores
