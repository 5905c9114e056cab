#include "ir/Place.h"

#include <array>
#include <charconv>

namespace xrqc::ir {

void appendPlace(std::string &out, std::string_view document, llvm::ArrayRef<uint64_t> ranks,
                 std::string_view attributeName) {
  out.append(document).push_back('\0');
  for (const uint64_t rank : ranks) {
    std::array<char, 20> digits{};
    char *end = std::to_chars(digits.data(), digits.data() + digits.size(), rank).ptr;
    // The letter puts short numbers first, and all of them after the "@" of an attribute.
    out.push_back(static_cast<char>('a' + (end - digits.data())));
    out.append(digits.data(), end);
  }
  if (!attributeName.empty())
    out.append("@").append(attributeName);
}

} // namespace xrqc::ir
