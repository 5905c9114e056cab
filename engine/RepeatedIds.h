#pragma once

#include "engine/SourceFiles.h"

#include <map>
#include <mutex>

namespace xrqc::engine {

/// The warning of a load. `first` is the first such ID, and `path` its file.
std::string describeRepeatedIds(uint64_t count, uint64_t documents, const std::string &first,
                                const std::string &path);

/// Counts the elements that have the ID of an earlier one, in documents that go to a live store. Safe to
/// share between threads.
class RepeatedIds {
public:
  explicit RepeatedIds(std::vector<std::string> idAttributes);

  /// Takes what `plainXml` has made of the file. A file counts once, however often it comes.
  void note(const SourceFile &file, const std::string &xml);
  /// Once for all documents, if any repeats an ID.
  void warn(const runtime::Warn &warn) const;

private:
  struct Found {
    uint64_t count = 0;
    std::string first;
  };

  /// In the order in which they count.
  std::vector<std::string> attributes_;
  mutable std::mutex mutex_;
  std::map<std::string, Found> byPath_;
};

} // namespace xrqc::engine
