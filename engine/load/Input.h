#pragma once

#include "engine/SourceFiles.h"
#include "engine/load/SourceStream.h"

#include <exception>
#include <functional>
#include <optional>

namespace xrqc::engine {

/// A source file while a parser reads it. It can be read again, also if it is a pipe.
class Input {
public:
  /// Is told of each further number of the file's bytes that were read. It may throw, to end the reading.
  using Observer = std::function<void(uint64_t)>;

  explicit Input(const SourceFile &file, Observer observer = nullptr);
  /// Reads the content in place of the file.
  Input(const SourceFile &file, std::string content) : file_(file) { hold(std::move(content)); }

  const SourceFile &file() const { return file_; }
  /// The first few kilobytes.
  const std::string &head() const { return head_; }

  /// Fewer than `size` only at the end.
  size_t read(char *buffer, size_t size);
  /// Replaces `lines` with about `size` bytes that end where a line or the file does. False at the end.
  bool readLines(std::string &lines, size_t size);
  std::string readAll();
  void rewind();

  /// From now on, the file reads as UTF-8 without a byte-order mark, if its first bytes tell of UTF-16 or 32.
  void decodeWideEncoding();

  /// Throws "file:line: cause". Line 0 is an unknown one.
  [[noreturn]] void fail(uint64_t line, const std::string &cause) const;

private:
  void hold(std::string content);

  const SourceFile &file_;
  Observer observer_;
  /// Absent if the whole file is in `content_`.
  std::optional<SourceStream> stream_;
  std::string content_, head_, partialLine_;
  size_t contentUsed_ = 0;
  uint64_t reported_ = 0;
};

/// Keeps an exception from unwinding through a parser written in C.
class CallbackGuard {
public:
  /// Does nothing after a failure. Says whether all is well.
  template <typename Action>
  bool run(Action action) noexcept {
    try {
      if (!failure_)
        action();
    } catch (...) {
      failure_ = std::current_exception();
    }
    return !failure_;
  }

  void rethrow() const {
    if (failure_)
      std::rethrow_exception(failure_);
  }

private:
  std::exception_ptr failure_;
};

} // namespace xrqc::engine
