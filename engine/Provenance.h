#pragma once

#include "engine/LoadOptions.h"
#include "engine/SourceFiles.h"

/// What an instance was made from.
namespace xrqc::engine {

/// One use of an option of loading, named as on the command line, without "--". A switch has no value.
struct LoadSetting {
  std::string name, value;

  bool operator==(const LoadSetting &) const = default;
};

/// All that decides what a load gives, with absolute paths. An option at its default is left out, so a new
/// one needs no new version of the store file.
std::vector<LoadSetting> settingsOf(const LoadOptions &options);

NodeNaming namingIn(const std::vector<LoadSetting> &settings);

/// A file as it was before it was read.
struct LoadedSource {
  /// Absolute.
  std::string path;
  Side side = Side::Xml;
  /// 0 for a pipe, like the next two.
  uint64_t size = 0;
  /// In nanoseconds since 1970.
  int64_t modified = 0;
  /// Its `hashOfFile`. It is 0 unless a store file was written.
  uint64_t hash = 0;
  /// Whether it was broken, and `skipBad` left it out.
  bool isLeftOut = false;
  /// Its number in the Corpus.
  std::optional<uint32_t> document;
  /// The numbers of the Graphs that it gave a triple, and of the prefixes that its RDF declares.
  std::vector<uint32_t> graphs, prefixes;
};

/// Of the bytes on disk; absent if they cannot be read.
std::optional<uint64_t> hashOfFile(const std::string &path, const runtime::Cancellation &cancellation);

} // namespace xrqc::engine
