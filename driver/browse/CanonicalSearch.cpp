#include "driver/browse/CanonicalSearch.h"

namespace xrqc::driver {
namespace {

struct Markup {
  enum class Kind { Start, End, Text, Other };

  Kind kind;
  std::string_view text;
};

size_t lengthThrough(std::string_view text, std::string_view end, size_t from) {
  const size_t at = text.find(end, from);
  return at == std::string_view::npos ? text.size() : at + end.size();
}

/// An attribute's value may hold ">".
size_t lengthOfStartTag(std::string_view text) {
  bool isQuoted = false;
  for (size_t at = 0; at < text.size(); ++at) {
    isQuoted ^= text[at] == '"';
    if (text[at] == '>' && !isQuoted)
      return at + 1;
  }
  return text.size();
}

Markup firstMarkup(std::string_view text) {
  if (!text.starts_with('<'))
    return {Markup::Kind::Text, text.substr(0, text.find('<'))};
  if (text.starts_with("<!--"))
    return {Markup::Kind::Other, text.substr(0, lengthThrough(text, "-->", 4))};
  if (text.starts_with("<?"))
    return {Markup::Kind::Other, text.substr(0, lengthThrough(text, "?>", 2))};
  if (text.starts_with("</"))
    return {Markup::Kind::End, text.substr(0, lengthThrough(text, ">", 2))};
  return {Markup::Kind::Start, text.substr(0, lengthOfStartTag(text))};
}

/// The first piece that `accept` takes, which also gets the number of elements around the piece.
template <typename Accept>
std::optional<std::string_view> findMarkup(std::string_view xml, Accept accept) {
  for (size_t depth = 0; !xml.empty();) {
    const Markup markup = firstMarkup(xml);
    depth -= markup.kind == Markup::Kind::End;
    if (accept(markup, depth))
      return markup.text;
    depth += markup.kind == Markup::Kind::Start;
    xml.remove_prefix(markup.text.size());
  }
  return std::nullopt;
}

std::optional<std::string_view> elementFrom(std::string_view xml, std::optional<std::string_view> startTag) {
  if (!startTag)
    return std::nullopt;
  xml.remove_prefix(startTag->data() - xml.data());
  const auto endTag = findMarkup(
      xml, [](const Markup &markup, size_t depth) { return markup.kind == Markup::Kind::End && depth == 0; });
  return endTag ? xml.substr(0, endTag->end() - xml.begin()) : xml;
}

std::string_view localNameOfTag(std::string_view startTag) {
  const std::string_view name = startTag.substr(1, startTag.find_first_of(" >") - 1);
  return name.substr(name.find(':') + 1);
}

} // namespace

std::optional<std::string_view> findByPath(std::string_view xml,
                                           llvm::ArrayRef<ir::NodeUri::ElementStep> path) {
  std::optional<std::string_view> found = xml;
  size_t childDepth = 0;
  for (const ir::NodeUri::ElementStep &step : path) {
    uint32_t seen = 0;
    found = elementFrom(*found, findMarkup(*found, [&](const Markup &markup, size_t depth) {
      return markup.kind == Markup::Kind::Start && depth == childDepth &&
             localNameOfTag(markup.text) == step.localName && ++seen == step.position;
    }));
    if (!found)
      break;
    childDepth = 1;
  }
  return found;
}

std::optional<std::string_view> findByValue(std::string_view xml, std::string_view value,
                                            llvm::function_ref<bool(llvm::ArrayRef<uint32_t>)> confirm) {
  const std::string wanted = "=\"" + std::string(value) + '"';
  std::vector<uint32_t> positions;
  return elementFrom(xml, findMarkup(xml, [&](const Markup &markup, size_t depth) {
                       if (markup.kind != Markup::Kind::Start)
                         return false;
                       positions.resize(depth + 1);
                       ++positions.back();
                       return markup.text.find(wanted) != std::string_view::npos && confirm(positions);
                     }));
}

std::optional<std::string_view> findAttribute(std::string_view element, std::string_view name) {
  std::string_view rest = firstMarkup(element).text;
  for (size_t space = rest.find(' '); space != std::string_view::npos; space = rest.find(' ')) {
    rest.remove_prefix(space + 1);
    const std::string_view attribute = rest.substr(0, lengthThrough(rest, "\"", rest.find('"') + 1));
    if (attribute.substr(0, attribute.find('=')) == name)
      return attribute;
    rest.remove_prefix(attribute.size());
  }
  return std::nullopt;
}

std::optional<std::string_view> findText(std::string_view element, uint32_t position) {
  return findMarkup(element, [&](const Markup &markup, size_t depth) {
    return markup.kind == Markup::Kind::Text && depth == 1 && --position == 0;
  });
}

} // namespace xrqc::driver
