#include "engine/storage/StoreData.h"

#include "engine/xml/NodeUris.h"
#include "ir/Error.h"

namespace xrqc::engine {

std::vector<LoadSetting> StoreData::settings() const {
  std::vector<LoadSetting> all;
  for (size_t index = 0; index < settingWords.size(); ++index) {
    const std::string word(settingWords[index]);
    if (versionOneFile.empty())
      all.push_back({word, std::string(settingWords[++index])});
    else if (index > 0 || !word.empty())
      all.push_back({index == 0 ? "base" : "id-attr", word});
  }
  return all;
}

void StoreData::requireGraphs() const {
  if (!versionOneFile.empty())
    throw ir::Error(ir::Fault::Usage,
                    versionOneFile + " has version 1 of the store format, which keeps no graph names; load "
                                     "it again with 'xrqc load' to use GRAPH, FROM or --graph");
}

runtime::StringId StoreData::stringLimit() const {
  const runtime::StringId texts = forest.size() + graph.dictionary.size();
  if (graph.terms.empty())
    return texts;
  const runtime::StringId last = graph.terms[graph.terms.size() - 1].string();
  graph.terms.require(last < texts + graph.terms.size());
  return std::max(texts, last + 1);
}

std::optional<runtime::StringId> StoreData::find(std::string_view text) const {
  if (const NodeId node = dereference(forest, text); node != noNode) {
    forest.pathIds.require(node < forest.size());
    return node;
  }
  if (const std::optional<uint32_t> entry = graph.dictionary.find(text))
    return forest.size() + *entry;
  return std::nullopt;
}

std::string_view StoreData::text(runtime::StringId id, std::string &scratch) const {
  if (id < forest.size()) {
    scratch.clear();
    appendNodeUri(scratch, forest, id);
    return scratch;
  }
  if (id - forest.size() < graph.dictionary.size())
    return graph.dictionary[id - forest.size()];
  return scratch = "b" + std::to_string(id);
}

std::vector<std::string> StoreData::tags() const {
  std::vector<std::string> all;
  all.reserve(graph.tags.size());
  for (uint32_t tag = 0; tag < graph.tags.size(); ++tag) {
    all.emplace_back(graph.tags[tag]);
    // A pool numbers them alike only if they are distinct.
    graph.tags.slots.require(graph.tags.find(all.back()) == tag);
  }
  return all;
}

ir::Term StoreData::term(TermId id) const {
  const runtime::Value value = graph.valueOf(id);
  std::string scratch;
  return {value.kind(), std::string(text(value.string(), scratch)),
          std::string(value.kind() == ir::TermKind::Literal ? graph.tags[value.tag()] : "")};
}

std::optional<TermId> StoreData::findTerm(const ir::Term &term) const {
  const std::optional<runtime::StringId> string = find(term.text);
  const std::optional<runtime::TagId> tag = graph.tags.find(term.tag);
  if (!string || !tag || term.kind == ir::TermKind::Blank)
    return std::nullopt;
  return graph.find(StoredTerm::of(
      term.kind == ir::TermKind::Iri ? StoredTerm::Kind::Iri : StoredTerm::Kind::Literal, *string, *tag));
}

} // namespace xrqc::engine
