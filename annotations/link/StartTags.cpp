#include "driver/link/StartTags.h"

#include "engine/load/Encoding.h"
#include "engine/xml/Readers.h"
#include "ir/Error.h"
#include "ir/Views.h"

#include <llvm/ADT/StringExtras.h>

// Where a tag's name ends is found by a rough scan of the bytes. The real parser then reads a copy with a
// mark at each such place, and so tells which element each place belongs to, whatever entities, scripts and
// encodings did to the scan.
namespace xrqc::linking {
namespace {

constexpr std::string_view markName = "xrqc-mark";

/// A file's bytes as code units of one, two or four bytes.
class CodeUnits {
public:
  explicit CodeUnits(const std::string &bytes) : bytes_(bytes) {
    if (const char *encoding = engine::wideEncodingOf(bytes)) {
      width_ = llvm::StringRef(encoding).contains("32") ? 4 : 2;
      lowByte_ = ir::endsWith(encoding, "BE") ? width_ - 1 : 0;
    }
  }

  /// One character a unit: itself if it is ASCII, and otherwise some byte that is not.
  std::string narrowed() const {
    std::string text(bytes_.size() / width_, '\x80');
    for (size_t unit = 0; unit < text.size(); ++unit)
      if (const llvm::StringRef bytes(&bytes_[unit * width_], width_);
          bytes.count('\0') + 1 == width_ && bytes[lowByte_] != 0)
        text[unit] = bytes[lowByte_];
    return text;
  }

  /// The texts are ASCII, and go before the units with those numbers.
  std::string with(const std::map<size_t, std::string> &insertions) const {
    std::string out;
    size_t copied = 0;
    for (const auto &[unit, text] : insertions) {
      out.append(bytes_, copied, unit * width_ - copied);
      copied = unit * width_;
      for (const char c : text)
        out.append(lowByte_, '\0').append(1, c).append(width_ - lowByte_ - 1, '\0');
    }
    return out.append(bytes_, copied);
  }

private:
  const std::string &bytes_;
  size_t width_ = 1, lowByte_ = 0;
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

/// Notes the value that each element has for one attribute.
class AttributeCollector final : public engine::XmlHandler {
public:
  AttributeCollector(std::string_view prefix, std::string_view name) : prefix_(prefix), name_(name) {}

  void startElement(const engine::XmlStartTag &tag) override {
    std::string &value = values.emplace_back();
    for (const engine::XmlAttribute &attribute : tag.attributes)
      if (attribute.name.prefix == prefix_ && attribute.name.localName == name_)
        value = attribute.value;
  }
  void endElement(const engine::XmlName &) override {}
  void text(std::string_view) override {}
  void comment(std::string_view) override {}
  void instruction(std::string_view) override {}

  std::vector<std::string> values;

private:
  std::string_view prefix_, name_;
};

/// Empty if the bytes are no document.
std::vector<std::string> attributeValues(const engine::SourceFile &file, std::string bytes, bool readDtds,
                                         AttributeCollector collector) {
  try {
    engine::Input input(file, std::move(bytes));
    engine::readDocument(input, readDtds, collector);
    return std::move(collector.values);
  } catch (const ir::Error &) {
    return {};
  }
}

} // namespace

std::string insertIds(const engine::SourceFile &file, const std::string &bytes,
                      const std::map<size_t, NewId> &ids, size_t elementCount, bool readDtds) {
  auto refusal = [&](const std::string &cause) {
    return ir::Error(ir::Fault::Data, file.path + ": cannot embed IDs, and wrote nothing: " + cause);
  };
  const CodeUnits units(bytes);
  const std::vector<size_t> places = endsOfTagNames(units.narrowed());
  std::map<size_t, std::string> insertions;
  for (size_t index = 0; index < places.size(); ++index)
    insertions[places[index]] = " " + std::string(markName) + "=\"" + std::to_string(index) + "\"";
  const std::vector<std::string> marks =
      attributeValues(file, units.with(insertions), readDtds, {{}, markName});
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
  const std::vector<std::string> found = attributeValues(file, copy, readDtds, {"xml", "id"});
  for (const auto &[element, id] : ids)
    if (found.size() != elementCount || found[element] != id.id)
      throw refusal("the copy would not give " + id.element + " its ID");
  return copy;
}

} // namespace xrqc::linking
