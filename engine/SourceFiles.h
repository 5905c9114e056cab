#pragma once

#include "engine/LoadOptions.h"

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace xrqc::engine {

enum class Side { Xml, Rdf };

struct SourceFile {
  std::string path;
  /// The document's URI, or the base of the RDF file.
  std::string uri;
  /// Its path inside the folder that was given; for a single file, its name.
  std::string relativePath;
  /// On disk; 0 for a pipe.
  uint64_t size = 0;
  /// In nanoseconds since 1970; 0 for a pipe.
  int64_t modified = 0;
};

/// The files of that side among the given files and folders, in a fixed order. Without a base, each has its
/// `file:` URI. A missing source, or two documents with one URI, is an ir::Error.
std::vector<SourceFile> findSourceFiles(const std::vector<std::string> &sources, Side side,
                                        const std::string &base);

/// The same for the documents, with the URIs that the naming gives them.
std::vector<SourceFile> findDocuments(const std::vector<std::string> &sources, const NodeNaming &naming);

/// A file's URI without the last extension of its name. A dot that starts the name is none.
std::string_view withoutExtension(std::string_view uri);

std::string absolutePath(const std::string &path);

/// The URI that the file has without a base.
std::string absoluteFileUri(const std::string &path);

/// Under whichever name.
bool isAmongFiles(const std::string &path, const std::vector<SourceFile> &files);

/// In lower case, without its dot and without a final ".gz".
std::string extensionOf(std::string_view path);

/// The start of a file in a form fit for telling its kind: without a byte-order mark and leading white space,
/// and with the ASCII characters of UTF-16 as single bytes.
std::string sniffableText(std::string_view head);

/// The file's bytes, after gunzip if they are compressed.
std::string readSourceFile(const SourceFile &file);

} // namespace xrqc::engine
