#include "annotations/link/StartTags.h"

#include "ir/Error.h"
#include "ir/Views.h"

#include <llvm/ADT/StringExtras.h>

// Where a tag's name ends is found by a rough scan of the bytes. The real parser then reads a copy with a
// mark at each such place, and so tells which element each place belongs to, whatever entities, scripts and
// encodings did to the scan.
namespace xrqc::annotations {
namespace {

constexpr std::string_view markName = "xrqc-mark";

/// A file's bytes as code units of one, two or four bytes.
class CodeUnits {
public:
  explicit CodeUnits(const std::string &bytes) : bytes_(bytes), unit_(engine::codeUnitOf(bytes)) {}

  /// One character a unit: itself if it is ASCII, and otherwise some byte that is not.
  std::string narrowed() const {
    std::string text(bytes_.size() / unit_.width, '\x80');
    for (size_t unit = 0; unit < text.size(); ++unit)
      if (const llvm::StringRef bytes(&bytes_[unit * unit_.width], unit_.width);
          bytes.count('\0') + 1 == unit_.width && bytes[unit_.lowByte] != 0)
        text[unit] = bytes[unit_.lowByte];
    return text;
  }

  /// The texts are ASCII, and go before the units with those numbers.
  std::string with(const std::map<size_t, std::string> &insertions) const {
    std::string out;
    size_t copied = 0;
    for (const auto &[unit, text] : insertions) {
      out.append(bytes_, copied, unit * unit_.width - copied);
      copied = unit * unit_.width;
      for (const char c : text)
        out.append(unit_.lowByte, '\0').append(1, c).append(unit_.width - unit_.lowByte - 1, '\0');
    }
    return out.append(bytes_, copied);
  }

private:
  const std::string &bytes_;
  engine::CodeUnit unit_;
};

/// The place of the `>` or `[` that ends a declaration.
size_t endOfDeclaration(llvm::StringRef text, size_t at) {
  for (; at < text.size() && text[at] != '>' && text[at] != '['; ++at)
    if (text[at] == '"' || text[at] == '\'')
      at = std::min(text.find(text[at], at + 1), text.size());
  return at;
}

std::vector<size_t> endsOfTagNames(llvm::StringRef text) {
  std::vector<size_t> ends;
  for (size_t at = text.find('<'); at < text.size(); at = text.find('<', at)) {
    const llvm::StringRef tag = text.substr(++at);
    if (ir::startsWith(tag, "!--")) {
      at = text.find("-->", at + 3);
    } else if (ir::startsWith(tag, "![CDATA[")) {
      at = text.find("]]>", at);
    } else if (ir::startsWith(tag, "?")) {
      at = text.find("?>", at);
    } else if (ir::startsWith(tag, "!")) {
      at = endOfDeclaration(text, at);
    } else if (!tag.empty() && (llvm::isAlpha(tag[0]) || tag[0] == '_' || !llvm::isASCII(tag[0]))) {
      at = text.find_first_of(" \t\r\n/><", at);
      if (at < text.size() && text[at] != '<')
        ends.push_back(at);
    }
  }
  return ends;
}

} // namespace

std::string insertIds(const engine::SourceFile &file, const std::string &bytes,
                      const std::map<size_t, NewId> &ids, size_t elementCount,
                      const engine::LoadOptions &options) {
  auto refusal = [&](const std::string &cause) {
    return ir::Error(ir::Fault::Data, file.path + ": cannot embed IDs, and wrote nothing: " + cause);
  };
  const CodeUnits units(bytes);
  const std::vector<size_t> places = endsOfTagNames(units.narrowed());
  std::map<size_t, std::string> insertions;
  for (size_t index = 0; index < places.size(); ++index)
    insertions[places[index]] = " " + std::string(markName) + "=\"" + std::to_string(index) + "\"";
  const std::vector<std::string> marks =
      engine::attributeOfEachElement(file, units.with(insertions), options, {{}, markName});
  if (marks.size() != elementCount || places.empty())
    throw refusal("its tags cannot be found among its bytes; save it as UTF-8");

  insertions.clear();
  for (const auto &[element, id] : ids) {
    size_t index = 0;
    if (llvm::StringRef(marks[element]).getAsInteger(10, index) || index >= places.size())
      throw refusal(
          id.element +
          " has no start tag of its own in the file, since an entity or the HTML parser supplies it");
    insertions[places[index]] = " xml:id=\"" + id.id + "\"";
  }
  std::string copy = units.with(insertions);
  const std::vector<std::string> found = engine::attributeOfEachElement(file, copy, options, {"xml", "id"});
  for (const auto &[element, id] : ids)
    if (found.size() != elementCount || found[element] != id.id)
      throw refusal("the copy would not give " + id.element + " its ID");
  return copy;
}

} // namespace xrqc::annotations
