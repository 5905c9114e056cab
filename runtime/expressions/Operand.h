#pragma once

#include "runtime/Allowance.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/StringRef.h>
#include <llvm/Support/Allocator.h>

namespace xrqc::runtime::expressions {

/// What expressions tell apart. A literal has the type of its datatype, even if it is ill-formed.
enum class Type : uint8_t {
  Error,
  Place, ///< only comparisons with another place take it
  Blank,
  Iri,
  Untyped, ///< a string from XML
  String,
  LanguageString,
  Boolean,
  Integer, ///< the numbers are in the order of promotion
  Decimal,
  Float,
  Double,
  Date,
  DateTime,
  Time,
  GYear,
  GYearMonth,
  XmlLiteral,
  Other,
};

constexpr bool isNumeric(Type type) {
  return type >= Type::Integer && type <= Type::Double;
}

constexpr bool isMoment(Type type) {
  return type >= Type::Date && type <= Type::GYearMonth;
}

/// A term while an expression works on it, or an error. It is interned only if it becomes a result.
struct Operand {
  Type type = Type::Error;
  /// The tag is spelled as in ir::Term.
  std::string_view text, tag;
  /// Bound if the term is in the pool, as a blank node or a place always is.
  Value value;

  /// A term that is not in the pool, with the usual datatype of its type.
  static Operand of(Type type, std::string_view text);
  static Operand literal(std::string_view text, std::string_view tag);
  static Operand boolean(std::optional<bool> truth);

  bool isError() const { return type == Type::Error; }
  bool isLiteral() const { return type >= Type::Untyped; }
  bool isSimpleString() const { return type == Type::String || type == Type::Untyped; }
  bool isString() const { return isSimpleString() || type == Type::LanguageString; }
};

/// Reads values as operands, and keeps the texts that operands point to. For one thread.
class Workspace {
public:
  Workspace(const ValuePool &pool, Allowance &allowance) : pool_(pool), allowance_(allowance) {}

  Operand read(Value value);
  std::string_view keep(std::string_view text) {
    makeRoom(text.size());
    return llvm::StringRef(text).copy(texts_);
  }
  /// Throws an ir::Error unless something that grows to this size, and a copy of it, fit beside the texts.
  void makeRoom(size_t bytes) {
    const size_t held = texts_.getBytesAllocated() + 2 * bytes;
    if (held < unchecked_)
      return;
    allowance_.check(held);
    unchecked_ = held + checkEveryBytes;
  }
  Allowance &allowance() const { return allowance_; }
  /// Ends the life of all operands.
  void clear() {
    texts_.Reset();
    unchecked_ = checkEveryBytes;
  }

private:
  static constexpr size_t checkEveryBytes = size_t{64} * 1024;

  const ValuePool &pool_;
  Allowance &allowance_;
  size_t unchecked_ = checkEveryBytes;
  llvm::BumpPtrAllocator texts_;
  /// A literal without text for each tag met so far.
  llvm::SmallDenseMap<TagId, Operand, 4> literals_;
  std::string scratch_;
};

/// Unbound for an error.
Value intern(const Operand &operand, ValuePool &pool);

} // namespace xrqc::runtime::expressions
