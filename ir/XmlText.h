#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace xrqc::ir {

constexpr bool isXmlSpace(char c) {
  return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

std::string_view trimXmlSpace(std::string_view text);

/// XPath's normalize-space.
std::string normalizeSpace(std::string_view text);

/// The text as an xs:double, with white space around it allowed. NaN counts as no number.
std::optional<double> parseXmlNumber(std::string_view text);

} // namespace xrqc::ir
