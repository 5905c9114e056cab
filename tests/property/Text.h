#pragma once

// What the language does with strings, for the few characters and spellings that the instances have.

#include <optional>
#include <string>
#include <vector>

namespace xrqc::property {

std::vector<std::string> tokensOf(const std::string &text);
std::string joined(const std::vector<std::string> &parts, const std::string &separator);
std::string replacedAll(std::string text, const std::string &from, const std::string &to);
std::string normalizeSpace(const std::string &text);
std::string fold(std::string text);
std::vector<std::string> wordsOf(const std::string &text);

/// Only for patterns that mean the same in XPath and in ECMAScript, and on bytes as on characters.
bool matches(const std::string &text, const std::string &pattern, bool ignoresCase = false);
/// The replacement with its `$1` filled in, if the pattern matches all the text.
std::optional<std::string> expanded(const std::string &text, const std::string &pattern,
                                    const std::string &replacement);

std::optional<double> spelledNumber(const std::string &text);
/// A number that sorts as the value does, if the text spells a gYear, gYearMonth or time, as `type` says.
std::optional<double> spelledMoment(const std::string &text, const std::string &type);

} // namespace xrqc::property
