#include "ir/NodeUri.h"

#include "ir/XmlNames.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>

#include <charconv>

namespace xrqc::ir {
namespace {

/// Reads "" as 1 and "(n)" as n.
std::optional<uint32_t> parseSiblingPosition(std::string_view text) {
  if (text.empty())
    return 1;
  if (text.size() < 3 || text.front() != '(' || text.back() != ')' || text[1] == '0')
    return std::nullopt;
  uint32_t position = 0;
  const char *last = text.data() + text.size() - 1;
  if (std::from_chars(text.data() + 1, last, position).ptr != last || position < 2)
    return std::nullopt;
  return position;
}

bool parseUriStep(std::string_view step, NodeUri &uri) {
  const bool hasElement = !uri.id.empty() || !uri.path.empty();
  if (step.starts_with('@')) {
    uri.kind = NodeKind::Attribute;
    uri.attributeName = step.substr(1);
    return hasElement && isNodeId(uri.attributeName);
  }
  const bool isText = step.starts_with("text()");
  const std::string_view name = step.substr(0, isText ? 6 : step.find('('));
  const std::optional<uint32_t> position = parseSiblingPosition(step.substr(name.size()));
  if (!position)
    return false;
  if (isText) {
    uri.kind = NodeKind::Text;
    uri.textPosition = *position;
    return hasElement;
  }
  uri.path.push_back({name, *position});
  return uri.id.empty() && isNodeId(name);
}

} // namespace

std::optional<NodeUri> parseNodeUri(std::string_view text) {
  NodeUri uri;
  uri.document = text.substr(0, text.find('#'));
  if (uri.document.size() == text.size())
    return uri;
  std::string_view rest = text.substr(uri.document.size() + 1);
  uri.kind = NodeKind::Element;
  if (!rest.starts_with('/')) {
    uri.id = rest.substr(0, rest.find('/'));
    rest.remove_prefix(uri.id.size());
    if (!isNodeId(uri.id))
      return std::nullopt;
  }
  while (!rest.empty()) {
    const std::string_view step = rest.substr(0, rest.find('/', 1));
    rest.remove_prefix(step.size());
    if (uri.kind != NodeKind::Element || !parseUriStep(step.substr(1), uri))
      return std::nullopt;
  }
  return uri;
}

bool isNodeId(std::string_view value) {
  const auto *at = reinterpret_cast<const llvm::UTF8 *>(value.data());
  const auto *end = at + value.size();
  while (at != end) {
    if (*at < 0x80) {
      const char c = static_cast<char>(*at++);
      if (!llvm::isAlnum(c) && c != '_' && c != '-' && c != '.' && c != ':')
        return false;
      continue;
    }
    llvm::UTF32 c = 0;
    if (llvm::convertUTF8Sequence(&at, end, &c, llvm::strictConversion) != llvm::conversionOK ||
        !isInRanges(c, xmlNameRanges))
      return false;
  }
  return !value.empty();
}

void appendUriStep(std::string &uri, std::string_view name, uint32_t position) {
  uri += '/';
  uri += name;
  if (position > 1)
    uri.append("(").append(std::to_string(position)).append(")");
}

} // namespace xrqc::ir
