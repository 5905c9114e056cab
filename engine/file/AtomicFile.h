#pragma once

#include <string>
#include <string_view>

namespace xrqc::engine {

/// A new file that takes the place of the old one all at once, or not at all. Until then it has no name where
/// the file system allows that, so that a kill leaves nothing behind. A failure is an ir::Error.
class AtomicFile {
public:
  /// Writes of whole, aligned huge pages stay in the page cache as such, where a reader maps them far faster.
  static constexpr size_t hugePage = 2 << 20;

  explicit AtomicFile(const std::string &path);
  AtomicFile(const AtomicFile &) = delete;
  AtomicFile &operator=(const AtomicFile &) = delete;
  ~AtomicFile();

  void append(std::string_view bytes);
  /// Replaces the first bytes of those appended.
  void overwriteStart(std::string_view bytes);
  void commit();

private:
  void writeAt(size_t offset, std::string_view bytes);
  void writeAtEnd(std::string_view bytes);
  [[noreturn]] void fail() const;

  std::string path_, target_, folder_;
  /// Empty while the file has no name.
  std::string temporary_;
  int descriptor_ = -1;
  size_t size_ = 0;
  std::string pending_;
};

} // namespace xrqc::engine
