#pragma once

#include <llvm/ADT/ArrayRef.h>

#include <optional>
#include <string>
#include <string_view>

/// Pieces of the messages that speak of users' words.
namespace xrqc::ir {

/// In single quotes, and cut short if it is long.
std::string quote(std::string_view text);

/// The number of the candidate that is spelled most nearly like the word, if one is near.
std::optional<size_t> nearestSpelling(std::string_view word, llvm::ArrayRef<std::string> candidates);

/// "did you mean …?" with the candidate that is spelled nearly like the word; else `otherwise`.
std::string suggest(std::string_view word, llvm::ArrayRef<std::string> candidates,
                    std::string otherwise = {});

} // namespace xrqc::ir
