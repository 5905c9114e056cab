#pragma once

#include <string>

namespace xrqc::cli {

/// Standard output, or a file that appears whole on `commit`, or not at all.
class Output {
public:
  /// An empty path and "-" are standard output.
  explicit Output(const std::string &path);
  Output(const Output &) = delete;
  Output &operator=(const Output &) = delete;
  ~Output();

  bool isTerminal() const;
  int descriptor() const { return descriptor_; }

  /// False once the reader has closed the pipe.
  bool write(std::string_view text);
  void commit();

private:
  [[noreturn]] void fail() const;

  std::string path_, temporary_;
  int descriptor_ = 1;
};

/// Writes generated text, in which a terminal sees no control character.
void writeText(const std::string &path, std::string_view text);

/// Whether the path is a folder, or ends in "/".
bool isFolder(const std::string &path);
void makeFolder(const std::string &path);

} // namespace xrqc::cli
