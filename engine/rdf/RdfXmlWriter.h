#pragma once

#include "engine/xml/PlainWriter.h"

#include <llvm/ADT/StringMap.h>

#include <optional>

namespace xrqc::engine {

/// Writes RDF/XML for Raptor, which collapses the white space of a property attribute and forgets its
/// language. So such a value is kept here, and Raptor gets a token for it.
class RdfXmlWriter : public PlainWriter {
public:
  struct Literal {
    std::string text, language;
  };

  void startElement(const XmlStartTag &tag) override;
  void endElement(const XmlName &name) override;

  /// What a token stands for, once.
  std::optional<Literal> redeem(std::string_view text);

private:
  struct Scope {
    std::string language;
    /// The content is an XML literal, whose attributes are no properties.
    bool isLiteral = false;
  };

  std::vector<Scope> scopes_ = {{}};
  llvm::StringMap<Literal> kept_;
  uint64_t tokens_ = 0;
};

} // namespace xrqc::engine
