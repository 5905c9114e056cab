#pragma once

#include "engine/Node.h"

#include <llvm/ADT/ArrayRef.h>

#include <string_view>

namespace xrqc::engine {

struct XmlAttribute {
  XmlName name;
  std::string_view value;
};

struct XmlStartTag {
  XmlName name;
  /// With the defaults of the DTD.
  llvm::ArrayRef<XmlAttribute> attributes;
  /// The namespace declarations, which have no local name.
  llvm::ArrayRef<XmlName> declarations;
  unsigned line;
};

/// Takes a well-formed document in UTF-8, with its entities replaced. The views last for one call.
class XmlHandler {
public:
  virtual ~XmlHandler() = default;

  virtual void startElement(const XmlStartTag &tag) = 0;
  virtual void endElement(const XmlName &name) = 0;
  /// One text node may come in several pieces.
  virtual void text(std::string_view piece) = 0;
  virtual void comment(std::string_view content) = 0;
  /// What stands between `<?` and `?>`, with one space after the target if data follows.
  virtual void instruction(std::string_view content) = 0;
};

} // namespace xrqc::engine
