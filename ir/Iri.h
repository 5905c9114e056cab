#pragma once

#include <string>
#include <string_view>

namespace xrqc::ir {

/// Whether Turtle's IRIREF forbids this byte.
constexpr bool isForbiddenInIri(char c) {
  return static_cast<unsigned char>(c) <= 0x20 || c == '<' || c == '>' || c == '"' || c == '{' || c == '}' ||
         c == '|' || c == '^' || c == '`' || c == '\\';
}

bool hasScheme(std::string_view reference);

/// Resolves by RFC 3986, but leaves the dot segments of an absolute reference alone.
std::string resolveIri(std::string_view base, std::string_view reference);

/// What a `ref` binding makes of one token in the document with this URI.
std::string resolveRefToken(std::string_view document, std::string_view token);

/// A file's path as it stands in its URI: percent-encoded, and without a final ".gz".
std::string encodeDocumentPath(std::string_view path);

std::string percentDecode(std::string_view text);

/// The `file:` URI of an absolute path.
std::string fileUri(std::string_view absolutePath);

} // namespace xrqc::ir
