#pragma once

#include <string>
#include <vector>

namespace xrqc::stores {

enum class Side { Xml, Rdf };

struct SourceFile {
  std::string path;
  /// The document's URI, or the base of the RDF file.
  std::string uri;
  /// Its path inside the folder that was given; for a single file, its name.
  std::string relativePath;
};

/// The files of that side among the given files and folders, in a fixed order. Without a base, each has its
/// `file:` URI. A missing source, or two documents with one URI, is an ir::Error.
std::vector<SourceFile> findSourceFiles(const std::vector<std::string> &sources, Side side,
                                        const std::string &base);

/// The file's bytes, after gunzip if they are compressed.
std::string readSourceFile(const SourceFile &file);

} // namespace xrqc::stores
