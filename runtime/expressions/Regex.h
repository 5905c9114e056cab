#pragma once

#include "runtime/expressions/Operand.h"

#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace xrqc::runtime::expressions {

/// A regular expression of XPath, for one thread. A match that takes too many steps is an ir::Error.
class Regex {
public:
  /// Compiles it, unless this thread has lately done so. The result is valid until the next call.
  static Regex &cached(std::string_view pattern, std::string_view flags);

  Regex(std::string_view pattern, std::string_view flags);
  ~Regex();

  /// What is wrong with the pattern or the flags. Only if it is empty may the other functions be called.
  const std::string &fault() const { return fault_; }

  bool matches(std::string_view text, Workspace &workspace) { return find(text, 0, workspace); }
  bool matches(std::string_view text, const Cancellation &cancellation) {
    return find(text, 0, [&] { cancellation.check(); });
  }
  /// The replacement, with the groups that `matches` has just found in the text. Absent if it is malformed.
  std::optional<std::string> expandLastMatch(std::string_view text, std::string_view replacement) const;
  /// Absent if the pattern matches the empty string, or the replacement is malformed.
  std::optional<std::string> replace(std::string_view text, std::string_view replacement,
                                     Workspace &workspace);

private:
  bool find(std::string_view text, size_t from, Workspace &workspace) {
    return find(text, from, [&] { workspace.allowance().check(); });
  }
  bool find(std::string_view text, size_t from, llvm::function_ref<void()> checkLimits);
  /// Whether a match starts at one of the bytes from `first` to `last`.
  bool findStartingIn(std::string_view text, size_t first, size_t last);
  void appendReplacement(std::string &out, std::string_view text, std::string_view replacement,
                         llvm::function_ref<void(size_t)> makeRoom) const;

  struct Compiled;
  std::unique_ptr<Compiled> compiled_;
  std::string pattern_, flags_, fault_;
  bool isLiteral_, matchesEmpty_ = false;
};

} // namespace xrqc::runtime::expressions
