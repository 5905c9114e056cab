#include "engine/DocumentCopies.h"

#include "engine/file/AtomicFile.h"
#include "engine/load/Encoding.h"
#include "engine/xml/Readers.h"

namespace xrqc::engine {
namespace {

/// Notes the value that each element has for one attribute.
class AttributeCollector final : public XmlHandler {
public:
  explicit AttributeCollector(const XmlName &name) : name_(name) {}

  void startElement(const XmlStartTag &tag) override {
    std::string &value = values.emplace_back();
    for (const XmlAttribute &attribute : tag.attributes)
      if (attribute.name.prefix == name_.prefix && attribute.name.localName == name_.localName)
        value = attribute.value;
  }
  void endElement(const XmlName &) override {}
  void text(std::string_view) override {}
  void comment(std::string_view) override {}
  void instruction(std::string_view) override {}

  std::vector<std::string> values;

private:
  XmlName name_;
};

} // namespace

CodeUnit codeUnitOf(std::string_view bytes) {
  const char *encoding = wideEncodingOf(bytes);
  if (!encoding)
    return {};
  const std::string_view name = encoding;
  const size_t width = name.starts_with("UTF-32") ? 4 : 2;
  return {width, name.ends_with("BE") ? width - 1 : 0};
}

std::vector<std::string> attributeOfEachElement(const SourceFile &file, std::string bytes,
                                                const LoadOptions &options, const XmlName &attribute) {
  try {
    Input input(file, std::move(bytes));
    AttributeCollector collector(attribute);
    readDocument(input, options.readDtds, collector);
    return std::move(collector.values);
  } catch (const ir::Error &) {
    return {};
  }
}

void writeFileAtomically(const std::string &path, std::string_view bytes) {
  AtomicFile file(path);
  file.append(bytes);
  file.commit();
}

} // namespace xrqc::engine
