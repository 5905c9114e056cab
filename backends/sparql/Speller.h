#pragma once

#include "ir/Plan.h"

#include <llvm/ADT/StringSet.h>

#include <map>

namespace xrqc::backends::sparql {

/// The one way from users' text into a query or an uploaded graph. It keeps a literal's tag as it stands, and
/// gives a blank node as the IRI that is Virtuoso's label for it.
std::string spellTerm(const ir::Term &term, llvm::ArrayRef<ir::Prefix> prefixes = {});

/// Spells the terms and variables of one query, and remembers the prefixes that it used.
class Speller {
public:
  /// With a group that is sent as written, its names and its prologue stand, and no other prefix is used.
  explicit Speller(const ir::Plan &plan, const ir::WrittenGroup *written = nullptr);

  std::string operator()(const ir::Term &term);
  std::string operator()(ir::VarId variable);
  std::string operator()(const ir::TermOrVariable &place);
  std::vector<std::string> operator()(const ir::Variables &variables);

  /// A variable that the plan does not have.
  std::string newVariable(std::string_view name);

  /// The PREFIX lines, and an empty line after them.
  std::string prologue() const;

private:
  const ir::Plan &plan_;
  const ir::WrittenGroup *written_;
  std::vector<ir::Prefix> prefixes_;
  llvm::StringSet<> usedPrefixes_;
  std::map<ir::VarId, std::string> names_;
  /// In lower case: Virtuoso confuses names that differ in case alone.
  llvm::StringSet<> usedNames_;
};

} // namespace xrqc::backends::sparql
