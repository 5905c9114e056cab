#include "engine/match/TwigKeys.h"

#include "engine/xml/NodeUris.h"

namespace xrqc::engine {
namespace {

bool isBoundToText(const Twig &twig, unsigned variable) {
  return llvm::any_of(twig.nodes, [&](const TwigNode &node) {
    return llvm::any_of(node.bindings, [&](const TwigBinding &binding) {
      return binding.variable == variable && !isNumberedByNode(binding.kind);
    });
  });
}

} // namespace

TwigKeys::TwigKeys(const runtime::Table &keys, const Twig &twig, const runtime::ValuePool &pool,
                   bool materialize) {
  llvm::SmallVector<llvm::ArrayRef<runtime::Value>, 4> columns;
  std::string scratch;
  for (size_t column = 0; column < keys.width(); ++column) {
    const std::optional<unsigned> variable = twig.numberOf(keys.variables()[column]);
    if (!variable)
      continue;
    KeySet &set = sets_.emplace_back(KeySet{*variable});
    const bool needsTexts = isBoundToText(twig, *variable);
    columns.push_back(keys.column(column));
    set.strings.reserve(keys.size());
    for (const runtime::Value key : columns.back()) {
      if (key.kind() == ir::TermKind::Blank || !set.strings.insert(key.string()).second || !needsTexts)
        continue;
      if (set.texts.intern(pool.text(key, scratch)) == set.idsOfTexts.size())
        set.idsOfTexts.push_back(key.string());
    }
  }
  if (!materialize)
    return;
  relation_.emplace(columns.size());
  llvm::SmallVector<runtime::StringId, 4> row(columns.size());
  for (size_t index = 0; index < keys.size(); ++index) {
    for (size_t column = 0; column < columns.size(); ++column)
      row[column] = columns[column][index].string();
    relation_->add(row);
  }
}

const TwigKeys::KeySet *TwigKeys::setOf(unsigned variable) const {
  for (const KeySet &set : sets_)
    if (set.variable == variable)
      return &set;
  return nullptr;
}

bool TwigKeys::admits(const Forest &forest, NodeValues &values, const TwigBinding &binding,
                      NodeId node) const {
  const KeySet *set = setOf(binding.variable);
  if (!set || binding.kind == ir::BindingKind::Identity)
    return true;
  if (binding.kind == ir::BindingKind::Uri)
    return set->strings.contains(canonicalNode(forest, node));
  return !values.forEachText(binding, node, [&](std::string_view text) { return !set->texts.find(text); });
}

bool TwigKeys::joins(llvm::ArrayRef<runtime::StringId> values) const {
  if (!relation_)
    return llvm::all_of(sets_, [&](const KeySet &set) { return set.strings.contains(values[set.variable]); });
  llvm::SmallVector<runtime::StringId, 4> row;
  for (const KeySet &set : sets_)
    row.push_back(values[set.variable]);
  return relation_->contains(row);
}

std::vector<NodeId> TwigKeys::nodesOf(const Forest &forest, unsigned variable) const {
  std::vector<NodeId> nodes;
  for (const runtime::StringId string : setOf(variable)->strings)
    if (string < forest.size())
      llvm::append_range(nodes, nodesWithUriOf(forest, string));
  llvm::sort(nodes);
  return nodes;
}

std::vector<std::string_view> TwigKeys::textsOf(unsigned variable) const {
  const StringTableBuilder &texts = setOf(variable)->texts;
  std::vector<std::string_view> all(texts.size());
  for (size_t key = 0; key < all.size(); ++key)
    all[key] = texts[key];
  return all;
}

std::optional<runtime::StringId> TwigKeys::find(unsigned variable, std::string_view text) const {
  const KeySet *set = setOf(variable);
  const std::optional<uint32_t> key = set ? set->texts.find(text) : std::nullopt;
  return key ? std::optional(set->idsOfTexts[*key]) : std::nullopt;
}

} // namespace xrqc::engine
