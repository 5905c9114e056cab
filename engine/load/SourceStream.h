#pragma once

#include "ir/Error.h"

#include <cstdint>
#include <string>
#include <string_view>

struct gzFile_s;

namespace xrqc::engine {

/// Reads a file or a pipe piece by piece, through gunzip if it is compressed. A failure is an ir::Error.
class SourceStream {
public:
  explicit SourceStream(const std::string &path);
  SourceStream(const SourceStream &) = delete;
  SourceStream &operator=(const SourceStream &) = delete;
  ~SourceStream();

  /// The next bytes, which stay to be read. Fewer than `size` only at the end.
  std::string_view peek(size_t size);
  /// Fewer than `size` only at the end.
  size_t read(char *buffer, size_t size);
  std::string readRest();
  /// How many bytes of the file itself have been consumed.
  uint64_t offset() const;

private:
  size_t readFile(char *buffer, size_t size);

  std::string path_;
  gzFile_s *file_;
  std::string ahead_;
  size_t aheadUsed_ = 0;
};

ir::Error unreadableSource(const std::string &path, const std::string &cause);

} // namespace xrqc::engine
