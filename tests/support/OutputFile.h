#pragma once

#include "support/Process.h"
#include "support/TemporaryFolder.h"

#include <filesystem>

namespace xrqc::testing {

/// A file for -o that holds an earlier answer, alone in its folder.
class OutputFile {
public:
  Arguments flags() const { return {"-o", path_}; }

  /// Whether it is as it was, with nothing beside it.
  bool isUntouched() const {
    return readFile(path_) == earlier &&
           std::distance(std::filesystem::directory_iterator(folder_.path()), {}) == 1;
  }

private:
  static constexpr const char *earlier = "an earlier answer\n";

  const TemporaryFolder folder_;
  const std::string path_ = folder_.write("answer.tsv", earlier);
};

} // namespace xrqc::testing
