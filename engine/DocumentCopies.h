#pragma once

#include "engine/LoadOptions.h"
#include "engine/Node.h"
#include "engine/SourceFiles.h"

/// For making a copy of a document that differs from it in a few bytes.
namespace xrqc::engine {

/// How a document's encoding writes an ASCII character: as `width` bytes, all zeros but the one at `lowByte`.
struct CodeUnit {
  size_t width = 1, lowByte = 0;
};

CodeUnit codeUnitOf(std::string_view bytes);

/// Reads the bytes as if they were that file. Gives each element's value for the attribute with this prefix
/// and local name, in document order, and empty where it has none. Gives nothing if the bytes are no
/// document.
std::vector<std::string> attributeOfEachElement(const SourceFile &file, std::string bytes,
                                                const LoadOptions &options, const XmlName &attribute);

/// The file appears whole or not at all. A failure is an ir::Error.
void writeFileAtomically(const std::string &path, std::string_view bytes);

} // namespace xrqc::engine
