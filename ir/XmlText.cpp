#include "ir/XmlText.h"

#include <charconv>
#include <cstdlib>
#include <limits>

namespace xrqc::ir {

std::string_view trimXmlSpace(std::string_view text) {
  while (!text.empty() && isXmlSpace(text.front()))
    text.remove_prefix(1);
  while (!text.empty() && isXmlSpace(text.back()))
    text.remove_suffix(1);
  return text;
}

std::string normalizeSpace(std::string_view text) {
  std::string out;
  out.reserve(text.size());
  for (char c : trimXmlSpace(text)) {
    if (!isXmlSpace(c))
      out += c;
    else if (out.back() != ' ')
      out += ' ';
  }
  return out;
}

std::optional<double> parseXmlNumber(std::string_view text) {
  text = trimXmlSpace(text);
  const double sign = text.starts_with('-') ? -1 : 1;
  if (text.starts_with('-') || text.starts_with('+'))
    text.remove_prefix(1);
  if (text == "INF")
    return sign * std::numeric_limits<double>::infinity();
  // from_chars would also take "inf", "nan" and a second sign.
  if (text.empty() || (text[0] != '.' && (text[0] < '0' || text[0] > '9')))
    return std::nullopt;
  double number = 0;
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (end != text.data() + text.size())
    return std::nullopt;
  if (problem == std::errc::result_out_of_range)
    number = std::strtod(std::string(text).c_str(), nullptr);
  return sign * number;
}

} // namespace xrqc::ir
