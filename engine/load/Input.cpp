#include "engine/load/Input.h"

#include "engine/file/StoreFile.h"
#include "engine/load/Encoding.h"
#include "ir/Error.h"

namespace xrqc::engine {
namespace {

constexpr size_t headBytes = 4096;

} // namespace

Input::Input(const SourceFile &file, Observer observer)
    : file_(file), observer_(std::move(observer)), stream_(file.path) {
  if (file.size == 0)
    hold(stream_->readRest());
  else
    head_ = stream_->peek(headBytes);
  if (startsLikeStoreFile(head_))
    fail(0, "this is a store file; give it with --store");
}

void Input::hold(std::string content) {
  stream_.reset();
  content_ = std::move(content);
  contentUsed_ = 0;
  head_ = content_.substr(0, headBytes);
}

size_t Input::read(char *buffer, size_t size) {
  const size_t count = stream_ ? stream_->read(buffer, size) : content_.copy(buffer, size, contentUsed_);
  // Asking the stream for its offset is a system call.
  constexpr size_t reportEvery = 1 << 18;
  const bool isDue = count < size || (contentUsed_ + count) / reportEvery != contentUsed_ / reportEvery;
  contentUsed_ += count;
  if (observer_ && isDue) {
    const uint64_t done = std::max(reported_, stream_ ? stream_->offset() : 0);
    observer_(done - reported_);
    reported_ = done;
  }
  return count;
}

bool Input::readLines(std::string &lines, size_t size) {
  lines = partialLine_;
  partialLine_.clear();
  for (;;) {
    const size_t held = lines.size();
    lines.resize(held + size);
    lines.resize(held + read(lines.data() + held, size));
    if (lines.size() < held + size)
      return !lines.empty();
    if (const size_t last = std::string_view(lines).substr(held).rfind('\n'); last != std::string::npos) {
      partialLine_.assign(lines, held + last + 1);
      lines.resize(held + last + 1);
      return true;
    }
  }
}

std::string Input::readAll() {
  std::string all;
  for (std::string lines; readLines(lines, 1 << 16);)
    all += lines;
  return all;
}

void Input::rewind() {
  if (stream_)
    stream_.emplace(file_.path);
  contentUsed_ = 0;
  partialLine_.clear();
}

void Input::decodeWideEncoding() {
  if (const char *encoding = wideEncodingOf(head_))
    hold(decodeToUtf8(*this, readAll(), encoding));
}

void Input::fail(uint64_t line, const std::string &cause) const {
  throw ir::Error(ir::Fault::Data, file_.path + (line == 0 ? "" : ":" + std::to_string(line)) + ": " + cause);
}

} // namespace xrqc::engine
