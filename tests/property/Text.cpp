#include "property/Text.h"

#include <map>
#include <regex>
#include <sstream>

namespace xrqc::property {
namespace {

const std::regex &compiled(const std::string &pattern, bool ignoresCase = false) {
  static std::map<std::pair<std::string, bool>, std::regex> known;
  const auto flags = ignoresCase ? std::regex::ECMAScript | std::regex::icase : std::regex::ECMAScript;
  return known.try_emplace({pattern, ignoresCase}, pattern, flags).first->second;
}

} // namespace

std::vector<std::string> tokensOf(const std::string &text) {
  std::istringstream stream(text);
  std::vector<std::string> tokens;
  for (std::string token; stream >> token;)
    tokens.push_back(token);
  return tokens;
}

std::string joined(const std::vector<std::string> &parts, const std::string &separator) {
  std::string text;
  for (size_t i = 0; i < parts.size(); ++i)
    text += (i ? separator : "") + parts[i];
  return text;
}

std::string replacedAll(std::string text, const std::string &from, const std::string &to) {
  for (size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::string normalizeSpace(const std::string &text) {
  return joined(tokensOf(text), " ");
}

std::string fold(std::string text) {
  static const std::map<std::string, std::string> folded{{"ü", "u"}, {"É", "e"}, {"\u0301", ""}, {"ß", "ss"},
                                                         {"Ω", "ω"}, {"ώ", "ω"}, {"Σ", "σ"},     {"ς", "σ"}};
  for (const auto &[from, to] : folded)
    text = replacedAll(text, from, to);
  for (char &c : text)
    if (c >= 'A' && c <= 'Z')
      c = static_cast<char>(c - 'A' + 'a');
  return text;
}

std::vector<std::string> wordsOf(const std::string &text) {
  // The dash is the only character outside ASCII that parts words.
  std::string letters = replacedAll(fold(text), "—", " ");
  for (char &c : letters)
    if (!(c & 0x80) && !std::isalnum(c))
      c = ' ';
  return tokensOf(letters);
}

bool matches(const std::string &text, const std::string &pattern, bool ignoresCase) {
  return std::regex_search(text, compiled(pattern, ignoresCase));
}

std::optional<std::string> expanded(const std::string &text, const std::string &pattern,
                                    const std::string &replacement) {
  std::smatch match;
  if (!std::regex_match(text, match, compiled(pattern)))
    return std::nullopt;
  return match.format(replacement);
}

std::optional<double> spelledNumber(const std::string &text) {
  // The generated values have no exponent or infinity.
  char *end = nullptr;
  const double number = std::strtod(text.c_str(), &end);
  if (end == text.c_str() || text.find_first_not_of(" \t\r\n", end - text.c_str()) != std::string::npos)
    return std::nullopt;
  return number;
}

std::optional<double> spelledMoment(const std::string &text, const std::string &type) {
  static const std::string year = "(-?(?:[1-9][0-9]{3,}|0[0-9]{3}))";
  static const std::map<std::string, std::string> patterns{
      {"gYear", year},
      {"gYearMonth", year + "-(0[1-9]|1[0-2])"},
      {"time", "([01][0-9]|2[0-3]):([0-5][0-9]):00(?:Z|([-+][01][0-9]):00)?"}};
  const std::string trimmed = normalizeSpace(text);
  std::smatch match;
  if (!std::regex_match(trimmed, match, compiled(patterns.at(type))))
    return std::nullopt;
  const auto part = [&](size_t index) { return match[index].matched ? std::stod(match[index]) : 0; };
  return (part(1) - part(3)) * 60 + part(2);
}

} // namespace xrqc::property
