#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace xrqc::runtime::expressions {

/// Respells a regular expression of XPath for PCRE2, under the flags "s" and "x". What XPath lacks, such as
/// `\b`, is left for PCRE2 to judge. Absent if a character class is malformed.
std::optional<std::string> translateRegex(std::string_view pattern, bool dotMatchesAll, bool ignoreSpace);

} // namespace xrqc::runtime::expressions
