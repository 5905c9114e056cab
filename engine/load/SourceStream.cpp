#include "engine/load/SourceStream.h"

#include <cstring>
#include <zlib.h>

namespace xrqc::engine {

SourceStream::SourceStream(const std::string &path) : path_(path), file_(gzopen(path.c_str(), "rbe")) {
  if (!file_)
    throw unreadableSource(path, std::strerror(errno));
}

SourceStream::~SourceStream() {
  gzclose(file_);
}

size_t SourceStream::readFile(char *buffer, size_t size) {
  const size_t count = gzfread(buffer, 1, size, file_);
  int code = Z_OK;
  gzerror(file_, &code);
  if (code == Z_ERRNO)
    throw unreadableSource(path_, std::strerror(errno));
  if (code != Z_OK)
    throw unreadableSource(path_,
                           code == Z_BUF_ERROR ? "the gzip data is cut short" : "the gzip data is damaged");
  return count;
}

std::string_view SourceStream::peek(size_t size) {
  ahead_.erase(0, aheadUsed_);
  aheadUsed_ = 0;
  if (const size_t held = ahead_.size(); held < size) {
    ahead_.resize(size);
    ahead_.resize(held + readFile(ahead_.data() + held, size - held));
  }
  return std::string_view(ahead_).substr(0, size);
}

size_t SourceStream::read(char *buffer, size_t size) {
  // Parsers ask for a few kilobytes at a time, which would be a system call each.
  constexpr size_t readAhead = 1 << 16;
  if (size < readAhead && ahead_.size() - aheadUsed_ < size)
    peek(readAhead);
  const size_t held = ahead_.copy(buffer, size, aheadUsed_);
  aheadUsed_ += held;
  return held == size ? size : held + readFile(buffer + held, size - held);
}

std::string SourceStream::readRest() {
  std::string content;
  for (size_t step = 1 << 16;; step = content.size()) {
    const size_t held = content.size();
    content.resize(held + step);
    content.resize(held + read(content.data() + held, step));
    if (content.size() < held + step)
      return content;
  }
}

uint64_t SourceStream::offset() const {
  return std::max<z_off_t>(gzoffset(file_), 0);
}

ir::Error unreadableSource(const std::string &path, const std::string &cause) {
  return {ir::Fault::Data, "cannot read " + path + ": " + cause};
}

} // namespace xrqc::engine
