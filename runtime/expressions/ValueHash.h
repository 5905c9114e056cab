#pragma once

#include "runtime/Value.h"

/// Lets values be the keys of LLVM's maps and sets. LLVM's hash of an integer would see little of the string.
template <>
struct llvm::DenseMapInfo<xrqc::runtime::Value> {
  using Value = xrqc::runtime::Value;

  static Value getEmptyKey() { return {xrqc::ir::TermKind::Unbound, 1}; }
  static Value getTombstoneKey() { return {xrqc::ir::TermKind::Unbound, 2}; }
  static unsigned getHashValue(Value value) {
    return static_cast<unsigned>(((value.bits() ^ value.string()) * 0x9E3779B97F4A7C15) >> 32);
  }
  static bool isEqual(Value left, Value right) { return left == right; }
};
