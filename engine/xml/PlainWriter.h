#pragma once

#include "engine/xml/XmlHandler.h"

#include <string>

namespace xrqc::engine {

/// Writes a document again as UTF-8 with no DOCTYPE. Start tags keep their lines, so that another parser's
/// errors point into the original.
class PlainWriter : public XmlHandler {
public:
  /// What is written. It may be taken away at any time.
  std::string output;

  void startElement(const XmlStartTag &tag) override;
  void endElement(const XmlName &name) override;
  void text(std::string_view piece) override;
  void comment(std::string_view content) override;
  void instruction(std::string_view content) override;

private:
  void writeName(const XmlName &name);

  uint64_t line_ = 1;
};

} // namespace xrqc::engine
