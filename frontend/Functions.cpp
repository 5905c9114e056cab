#include "frontend/Functions.h"

#include "ir/Vocabulary.h"

#include <llvm/ADT/StringSwitch.h>

#include <array>

namespace xrqc::frontend {
namespace {

using Notation = ir::FunctionInfo::Notation;
using AggregateKind = ir::Aggregate::Kind;

constexpr std::array aggregateKinds = {AggregateKind::Count,      AggregateKind::Sum, AggregateKind::Avg,
                                       AggregateKind::Min,        AggregateKind::Max, AggregateKind::Sample,
                                       AggregateKind::GroupConcat};

const ir::FunctionInfo *findInfo(Notation notation, llvm::function_ref<bool(const ir::FunctionInfo &)> fits) {
  for (const ir::FunctionInfo &info : ir::allFunctions())
    if (info.notation == notation && fits(info))
      return &info;
  return nullptr;
}

std::vector<std::string> spellingsOf(Notation notation, const std::string &prefix) {
  std::vector<std::string> names;
  for (const ir::FunctionInfo &info : ir::allFunctions())
    if (info.notation == notation)
      names.push_back(prefix + std::string(info.spelling));
  return names;
}

} // namespace

const ir::FunctionInfo *findFunction(std::string_view name) {
  const auto usual = llvm::StringSwitch<llvm::StringRef>(name)
                         .CaseLower("uri", "IRI")
                         .CaseLower("isuri", "isIRI")
                         .Default(name);
  return findInfo(Notation::Keyword,
                  [&](const auto &info) { return usual.equals_insensitive(info.spelling); });
}

const ir::FunctionInfo *findCast(std::string_view iri) {
  llvm::StringRef name = iri;
  if (!name.consume_front(ir::vocabulary::xsd))
    return nullptr;
  return findInfo(Notation::Cast, [&](const auto &info) { return name == llvm::StringRef(info.spelling); });
}

ir::Function operatorFor(std::string_view spelling, size_t operands) {
  const ir::FunctionInfo *found = findInfo(Notation::Operator, [&](const auto &info) {
    return info.spelling == spelling && info.fewestArguments <= operands && operands <= info.mostArguments;
  });
  assert(found && "the grammar has an operator that the IR lacks");
  return found->function;
}

std::optional<AggregateKind> findAggregate(std::string_view name) {
  for (AggregateKind kind : aggregateKinds)
    if (llvm::StringRef(name).equals_insensitive(ir::spellingOf(kind)))
      return kind;
  return std::nullopt;
}

std::vector<std::string> functionNames() {
  std::vector<std::string> names = spellingsOf(Notation::Keyword, "");
  for (AggregateKind kind : aggregateKinds)
    names.emplace_back(ir::spellingOf(kind));
  return names;
}

std::vector<std::string> castNames() {
  return spellingsOf(Notation::Cast, "xsd:");
}

} // namespace xrqc::frontend
