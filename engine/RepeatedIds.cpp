#include "engine/RepeatedIds.h"

#include "engine/xml/Readers.h"
#include "ir/NodeUri.h"

#include <llvm/ADT/StringSet.h>

namespace xrqc::engine {
namespace {

class IdCounter final : public XmlHandler {
public:
  explicit IdCounter(llvm::ArrayRef<std::string> attributes) : attributes_(attributes) {}

  uint64_t repeats = 0;
  std::string firstRepeated;

  void startElement(const XmlStartTag &tag) override {
    for (const std::string_view name : attributes_) {
      const size_t colon = name.find(':');
      const auto *found = llvm::find_if(tag.attributes, [&](const XmlAttribute &attribute) {
        return attribute.name.localName == name.substr(colon + 1) &&
               attribute.name.prefix == name.substr(0, colon == std::string_view::npos ? 0 : colon);
      });
      if (found == tag.attributes.end())
        continue;
      if (ir::isNodeId(found->value) && !seen_.insert(found->value).second && repeats++ == 0)
        firstRepeated = found->value;
      return;
    }
  }
  void endElement(const XmlName &) override {}
  void text(std::string_view) override {}
  void comment(std::string_view) override {}
  void instruction(std::string_view) override {}

private:
  llvm::ArrayRef<std::string> attributes_;
  llvm::StringSet<> seen_;
};

} // namespace

std::string describeRepeatedIds(uint64_t count, uint64_t documents, const std::string &first,
                                const std::string &path) {
  return "duplicate IDs: " + std::to_string(count) + " in " + std::to_string(documents) +
         (documents == 1 ? " document" : " documents") + ", first '" + first + "' in " + path +
         "; elements that share an ID share its URI";
}

RepeatedIds::RepeatedIds(std::vector<std::string> idAttributes) : attributes_(std::move(idAttributes)) {
  attributes_.insert(attributes_.begin(), "xml:id");
}

void RepeatedIds::note(const SourceFile &file, const std::string &xml) {
  if (llvm::none_of(attributes_,
                    [&](const std::string &name) { return xml.find(name + "=") != std::string::npos; }))
    return;
  Input input(file, xml);
  IdCounter counter(attributes_);
  readXml(input, false, counter);
  const std::lock_guard lock(mutex_);
  if (counter.repeats > 0)
    byPath_[file.path] = {counter.repeats, counter.firstRepeated};
}

void RepeatedIds::warn(const runtime::Warn &warn) const {
  const std::lock_guard lock(mutex_);
  if (byPath_.empty())
    return;
  uint64_t count = 0;
  for (const auto &[path, found] : byPath_)
    count += found.count;
  const auto &[path, found] = *byPath_.begin();
  warn(describeRepeatedIds(count, byPath_.size(), found.first, path));
}

} // namespace xrqc::engine
