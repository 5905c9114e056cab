#pragma once

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MD5.h>

#include <random>

namespace xrqc::stores {

/// In lower case.
inline std::string md5Hex(llvm::StringRef text) {
  return llvm::toHex(llvm::MD5::hash(llvm::arrayRefFromStringRef(text)), true);
}

/// Hexadecimal digits that no other run comes up with.
inline std::string uniqueDigits() {
  std::random_device device;
  return llvm::utohexstr(uint64_t{device()} << 32 | device(), true);
}

} // namespace xrqc::stores
