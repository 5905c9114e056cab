#pragma once

#include <string>
#include <string_view>

namespace xrqc::testing {

/// A new folder that goes, with all that it holds, when the object does.
class TemporaryFolder {
public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder &) = delete;
  TemporaryFolder &operator=(const TemporaryFolder &) = delete;
  ~TemporaryFolder();

  const std::string &path() const { return path_; }
  std::string operator/(std::string_view name) const { return path_ + "/" + std::string(name); }

  /// Makes the folders on the way, and returns the file's path.
  std::string write(std::string_view name, std::string_view content) const;

  /// Of all the files in it, as one text to search.
  std::string namesAndContents() const;

private:
  std::string path_;
};

std::string readFile(const std::string &path);

} // namespace xrqc::testing
