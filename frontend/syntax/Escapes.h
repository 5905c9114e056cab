#pragma once

#include "frontend/Diagnostics.h"

/// What the tokens with escapes stand for. Each function takes the range of a whole token.
namespace xrqc::frontend {

std::string decodeString(const SourceText &source, Range token, Diagnostics &diagnostics);
std::string decodeIri(const SourceText &source, Range token, Diagnostics &diagnostics);
std::string decodePrefixedName(const SourceText &source, Range token);

/// Text of an XML template, where braces are doubled.
std::string decodeCharacters(const SourceText &source, Range token);
/// An entity or character reference.
std::string decodeReference(const SourceText &source, Range token, Diagnostics &diagnostics);

bool isXmlCharacter(char32_t character);

} // namespace xrqc::frontend
