#pragma once

#include <string>
#include <string_view>

/// One escaping function for each language that results are written in. Control characters and the marks that
/// override the direction of text are escaped wherever the language allows, and malformed UTF-8 becomes
/// U+FFFD.
namespace xrqc::runtime::results {

/// A string in double quotes, on one line, that JSON, Turtle and TSV all read alike.
void appendQuoted(std::string &out, std::string_view text);

/// Turtle's `<iri>`.
void appendIriRef(std::string &out, std::string_view iri);

/// These two throw an ir::Error on a character that XML 1.0 forbids.
void appendXmlText(std::string &out, std::string_view text);
void appendXmlAttributeValue(std::string &out, std::string_view text);

/// Quotes the cell if it must. The guard is an apostrophe before text that a spreadsheet would run.
void appendCsvCell(std::string &out, std::string_view text, bool guardFormulas);

/// Text for a terminal to show. It cannot be read back, since backslashes stay as they are.
void appendPrintable(std::string &out, std::string_view text);

} // namespace xrqc::runtime::results
