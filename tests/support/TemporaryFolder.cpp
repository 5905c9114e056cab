#include "support/TemporaryFolder.h"

#include <filesystem>
#include <fstream>
#include <sstream>

namespace xrqc::testing {

TemporaryFolder::TemporaryFolder() : path_(std::filesystem::temp_directory_path() / "xrqc-test-XXXXXX") {
  if (!mkdtemp(path_.data()))
    throw std::runtime_error("cannot make " + path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TemporaryFolder::write(std::string_view name, std::string_view content) const {
  const std::filesystem::path file = *this / name;
  std::filesystem::create_directories(file.parent_path());
  if (!(std::ofstream(file, std::ios::binary) << content))
    throw std::runtime_error("cannot write " + file.string());
  return file;
}

std::string TemporaryFolder::namesAndContents() const {
  std::string text;
  for (const auto &entry : std::filesystem::recursive_directory_iterator(path_))
    if (entry.is_regular_file())
      text += entry.path().string() + "\n" + readFile(entry.path()) + "\n";
  return text;
}

std::string readFile(const std::string &path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file)
    throw std::runtime_error("cannot read " + path);
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

} // namespace xrqc::testing
