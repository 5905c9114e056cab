#include "stores/shards/Directory.h"

#include "ir/Error.h"

namespace xrqc::stores::shards {
namespace {

const std::string *constantUriOf(const ir::TreePattern &pattern) {
  for (const ir::Step &step : pattern.steps)
    for (const ir::Binding &binding : step.bindings)
      if (binding.kind == ir::BindingKind::Uri && std::holds_alternative<std::string>(binding.target))
        return &std::get<std::string>(binding.target);
  return nullptr;
}

std::optional<size_t> columnOfUris(const ir::TreePattern &pattern, const runtime::Table &keys) {
  for (const ir::BindingSite &site : ir::bindingSites(pattern))
    if (site.kind == ir::BindingKind::Uri && keys.columnOf(site.variable))
      return keys.columnOf(site.variable);
  return std::nullopt;
}

} // namespace

void Directory::add(std::string name, const std::vector<std::string> &documents) {
  for (const std::string &document : documents)
    if (const size_t holder = shards_.try_emplace(document, names_.size()).first->second;
        holder != names_.size())
      throw ir::Error(ir::Fault::Data, "the document <" + document + "> is on two shards, " + names_[holder] +
                                           " and " + name + "; delete it from one");
  names_.push_back(std::move(name));
}

std::optional<size_t> Directory::shardOf(llvm::StringRef uri) const {
  const auto found = shards_.find(uri.split('#').first);
  return found == shards_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string> Directory::documents() const {
  return {shards_.keys().begin(), shards_.keys().end()};
}

std::vector<Errand> Directory::route(const ir::TreePattern &pattern,
                                     const runtime::FetchContext &context) const {
  const runtime::Table *keys = context.keys;
  const std::optional<size_t> column = keys ? columnOfUris(pattern, *keys) : std::nullopt;
  std::vector<std::vector<uint32_t>> rows(names_.size());
  std::string scratch;
  for (uint32_t row = 0; column && row < keys->size(); ++row)
    if (const runtime::Value key = keys->at(row, *column); key.kind() != ir::TermKind::Blank)
      if (const std::optional<size_t> shard = shardOf(context.pool.text(key, scratch)))
        rows[*shard].push_back(row);

  const std::string *constant = constantUriOf(pattern);
  std::vector<Errand> errands;
  for (size_t shard = 0; shard < names_.size(); ++shard) {
    if ((constant && shardOf(*constant) != shard) || (column && rows[shard].empty()))
      continue;
    Errand &errand = errands.emplace_back(Errand{shard});
    if (keys)
      errand.keys = column ? keys->select(rows[shard]) : *keys;
  }
  return errands;
}

} // namespace xrqc::stores::shards
