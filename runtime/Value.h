#pragma once

#include "ir/Term.h"

namespace xrqc::runtime {

/// Within one ValuePool, two strings are equal exactly if their ids are.
using StringId = uint64_t;

/// Of a literal: its language or datatype, where 0 is xsd:string. Of a blank node: its scope.
using TagId = uint32_t;

/// A term in 64 bits. The string is the most significant part, so sorted values group by their string.
class Value {
public:
  static constexpr unsigned kindBits = 3, tagBits = 24;

  constexpr Value() = default;
  constexpr Value(ir::TermKind kind, StringId string, TagId tag = 0)
      : bits_(string << (kindBits + tagBits) | uint64_t{tag} << kindBits | static_cast<uint64_t>(kind)) {}

  constexpr ir::TermKind kind() const { return static_cast<ir::TermKind>(bits_ & ((1U << kindBits) - 1)); }
  constexpr TagId tag() const { return (bits_ >> kindBits) & ((1U << tagBits) - 1); }
  constexpr StringId string() const { return bits_ >> (kindBits + tagBits); }
  constexpr uint64_t bits() const { return bits_; }
  constexpr bool isBound() const { return bits_ != 0; }

  constexpr auto operator<=>(const Value &) const = default;

private:
  uint64_t bits_ = 0;
};

/// Whether two bound values join: as RDF terms, or by their string if either is from XML.
constexpr bool joins(Value left, Value right) {
  return left == right ||
         (left.string() == right.string() && (ir::isFromXml(left.kind()) || ir::isFromXml(right.kind())) &&
          left.kind() != ir::TermKind::Blank && right.kind() != ir::TermKind::Blank);
}

constexpr bool compatible(Value left, Value right) {
  return !left.isBound() || !right.isBound() || joins(left, right);
}

/// What a variable holds once two compatible values have met.
constexpr Value merge(Value left, Value right) {
  return !left.isBound() || (right.isBound() && right.kind() < left.kind()) ? right : left;
}

} // namespace xrqc::runtime
