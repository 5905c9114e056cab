#include "fuzz/Target.h"

#include "support/Process.h"
#include "support/TemporaryFolder.h"

#include <llvm/ADT/StringExtras.h>

#include <filesystem>

namespace xrqc::fuzz {

std::vector<std::string> Target::seeds() const {
  std::vector<std::string> inputs = borrowedSeeds ? borrowedSeeds() : std::vector<std::string>();
  for (const std::string &path : filesBelow("tests/fuzz/inputs/" + name)) {
    const std::string content = testing::readFile(path);
    if (path.ends_with(".lines"))
      for (const llvm::StringRef line : llvm::split(llvm::StringRef(content).rtrim('\n'), '\n'))
        inputs.push_back(line.str());
    else
      inputs.push_back(content);
  }
  return inputs;
}

std::vector<Target> allTargets() {
  return {xrqTarget(), uriTarget(), pointerTarget(), replyTarget(), storeTarget()};
}

void require(bool holds, const std::string &property) {
  if (!holds)
    throw std::logic_error("it does not hold that " + property);
}

std::vector<std::string> filesBelow(const std::string &folder) {
  std::vector<std::string> paths;
  std::error_code absent;
  for (const auto &entry : std::filesystem::recursive_directory_iterator(testing::sourcePath(folder), absent))
    if (entry.is_regular_file())
      paths.push_back(entry.path());
  llvm::sort(paths);
  return paths;
}

SourceOptions sampleFiles() {
  const std::string folder = testing::sourcePath("tests/fuzz/data");
  return {.xml = {folder}, .rdf = {folder}, .base = sampleBase};
}

} // namespace xrqc::fuzz
