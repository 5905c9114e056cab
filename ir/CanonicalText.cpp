#include "ir/CanonicalText.h"

namespace xrqc::ir {
namespace {

const char *canonicalReference(char c, bool inAttribute) {
  switch (c) {
  case '&':
    return "&amp;";
  case '<':
    return "&lt;";
  case '\r':
    return "&#xD;";
  case '>':
    return inAttribute ? nullptr : "&gt;";
  case '"':
    return inAttribute ? "&quot;" : nullptr;
  case '\t':
    return inAttribute ? "&#x9;" : nullptr;
  case '\n':
    return inAttribute ? "&#xA;" : nullptr;
  default:
    return nullptr;
  }
}

void appendWithReferences(std::string &out, std::string_view text, bool inAttribute) {
  size_t written = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    if (const char *reference = canonicalReference(text[at], inAttribute)) {
      out.append(text, written, at - written).append(reference);
      written = at + 1;
    }
  }
  out.append(text, written);
}

} // namespace

void appendCanonicalText(std::string &out, std::string_view text) {
  appendWithReferences(out, text, false);
}

void appendCanonicalValue(std::string &out, std::string_view value) {
  appendWithReferences(out.append("=\""), value, true);
  out += '"';
}

} // namespace xrqc::ir
