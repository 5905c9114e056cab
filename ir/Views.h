#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringRef.h>

#include <string_view>

/// What the supported versions of LLVM have no common spelling for.
namespace xrqc::ir {

constexpr bool startsWith(std::string_view text, std::string_view start) {
  return text.starts_with(start);
}

constexpr bool endsWith(std::string_view text, std::string_view end) {
  return text.ends_with(end);
}

inline bool startsWithIgnoringCase(llvm::StringRef text, llvm::StringRef start) {
  return text.take_front(start.size()).equals_insensitive(start);
}

inline bool endsWithIgnoringCase(llvm::StringRef text, llvm::StringRef end) {
  return text.take_back(end.size()).equals_insensitive(end);
}

/// The elements of a vector or an array.
template <typename Range>
auto viewOf(const Range &range) {
  return llvm::ArrayRef<std::remove_cvref_t<decltype(*std::data(range))>>(std::data(range), std::size(range));
}

} // namespace xrqc::ir
