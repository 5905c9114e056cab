#pragma once

#include "ir/Template.h"

#include <llvm/ADT/StringMap.h>

namespace xrqc::runtime::results {

/// Writes one new tree as canonical XML, and knows where in it each element lies.
class TreeBuilder {
public:
  struct Attribute {
    ir::TemplateName name;
    std::string value;
  };

  /// An element's ID, or else its path below the tree's root.
  struct Address {
    std::string id, path;
  };

  void startElement(const ir::TemplateName &name, std::vector<Attribute> attributes);
  void endElement();
  void addText(std::string_view text);
  void addComment(std::string_view text);
  void addInstruction(std::string_view target, std::string_view text);
  /// Adds text that is the content of an element, such as `a <b>c</b>`. It must be well-formed.
  void addFragment(std::string_view xml);

  /// Of the innermost open element.
  Address address() const;
  std::string takeText() { return std::move(out_); }

private:
  struct OpenElement {
    std::string qualifiedName, id, step;
    size_t outerBindings = 0;
    llvm::StringMap<uint32_t> childrenByName;
  };

  void declareNamespace(const ir::TemplateName &name);

  std::string out_;
  std::vector<OpenElement> open_;
  std::vector<ir::Prefix> bindings_;
};

/// Why the text is not well-formed as the content of an element; absent if it is.
std::optional<std::string> findFragmentFault(std::string_view xml);

} // namespace xrqc::runtime::results
