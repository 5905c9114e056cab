#include "stores/sparql/KeyPlanning.h"

#include "backends/sparql/Keys.h"
#include "ir/Iri.h"
#include "ir/RdfAnalysis.h"

#include <llvm/ADT/StringExtras.h>

#include <set>

namespace xrqc::stores::sparql {

using backends::sparql::KeyBlock;
using backends::sparql::SortedKeys;

namespace {

/// A STR filter compares every row with every key. Past this many keys, fetching all rows is cheaper.
constexpr size_t mostFilteredStrings = 24;

/// Each form of each key is listed. That always pays for a few forms, and for many unless the keys are many
/// too.
bool isWorthListing(size_t keys, size_t forms) {
  constexpr size_t fewForms = 6, mostTerms = 200 * size_t{keysPerRequest};
  return forms <= fewForms || (forms <= keysPerRequest && keys * forms <= mostTerms);
}

ir::Variables mostSelectiveFirst(const runtime::Table &keys) {
  if (keys.width() == 1)
    return keys.variables();
  std::multimap<size_t, ir::VarId, std::greater<>> byCount;
  for (ir::VarId variable : keys.variables())
    byCount.emplace(distinctValues(keys, variable).size(), variable);
  const auto variables = llvm::make_second_range(byCount);
  return {variables.begin(), variables.end()};
}

std::vector<ir::Term> termsOf(llvm::ArrayRef<runtime::Value> values, const runtime::ValuePool &pool,
                              const Requester &requester) {
  std::vector<ir::Term> terms;
  terms.reserve(values.size());
  for (runtime::Value value : values)
    if (value.kind() != ir::TermKind::Blank)
      terms.push_back(pool.term(value));
    else if (std::optional<std::string> label = requester.labelOf(value))
      terms.push_back({ir::TermKind::Blank, std::move(*label), {}});
  return terms;
}

/// Strings that are all IRIs, as node URIs are, go as IRIs. One more request finds the literals that spell
/// them, by what they all start with.
std::optional<KeyBlock> sendAsIris(SortedKeys &keys) {
  if (!llvm::all_of(keys.strings, [](const ir::Term &key) { return ir::isLegalIri(key.text); }))
    return std::nullopt;
  const std::string &least = keys.strings.front().text, &greatest = keys.strings.back().text;
  const auto differing = std::mismatch(least.begin(), least.end(), greatest.begin(), greatest.end()).first;
  const std::string prefix(
      least.begin(), std::find_if_not(least.begin(), differing, [](char c) { return llvm::isASCII(c); }));
  if (!ir::hasScheme(prefix) && prefix != "http")
    return std::nullopt;
  llvm::erase_if(keys.terms, [&](const ir::Term &term) {
    return term.kind == ir::TermKind::Literal && term.text.starts_with(prefix);
  });
  for (ir::Term &key : std::exchange(keys.strings, {}))
    keys.terms.push_back({ir::TermKind::Iri, std::move(key.text), {}});
  return KeyBlock{keys.variable, KeyBlock::Match::LiteralPrefix, {ir::Term::literal(prefix)}};
}

/// Turns strings into the terms that they can be, if those are not too many and the endpoint rewrites none.
void listForms(SortedKeys &keys, const backends::sparql::Target &target, Requester &requester) {
  const std::optional<std::vector<std::string>> tags = requester.literalTags(keys.variable);
  auto isKeptAsItIs = [](const std::string &tag) { return ir::isStringLiteral(ir::Term::literal("", tag)); };
  if (!tags || !isWorthListing(keys.strings.size(), tags->size()) || !llvm::all_of(*tags, isKeptAsItIs))
    return;
  for (ir::Term &key : std::exchange(keys.strings, {})) {
    if (ir::isLegalIri(key.text)) {
      keys.terms.push_back(ir::Term::iri(key.text));
    } else if (ir::hasScheme(key.text)) {
      keys.strings.push_back(std::move(key));
      continue;
    }
    for (const std::string &tag : *tags)
      backends::sparql::addSpellings(ir::Term::literal(key.text, tag), target, keys.terms);
  }
}

/// A group that is sent as written may need a key that none of its triple patterns binds, as a label service
/// does.
std::optional<std::vector<KeyBlock>> irisForWrittenGroup(const runtime::FetchContext &context) {
  for (ir::VarId variable : context.keys->variables()) {
    KeyBlock block{variable};
    for (runtime::Value value : distinctValues(*context.keys, variable))
      block.keys.push_back(context.pool.term(value));
    if (llvm::all_of(block.keys, [](const ir::Term &key) {
          return key.kind != ir::TermKind::Literal && key.kind != ir::TermKind::Blank &&
                 ir::isLegalIri(key.text);
        })) {
      std::set<ir::Term> iris;
      for (const ir::Term &key : block.keys)
        iris.insert(ir::Term::iri(key.text));
      block.keys.assign(iris.begin(), iris.end());
      return {{std::move(block)}};
    }
  }
  return std::nullopt;
}

/// A few hundred keys are worth sharing out among the requests that run at once.
size_t evenBatchSize(size_t keys) {
  constexpr size_t fewestToShare = 200;
  const size_t batches = std::max<size_t>(llvm::divideCeil(keys, keysPerRequest),
                                          std::clamp<size_t>(keys / fewestToShare, 1, parallelRequests - 1));
  return llvm::divideCeil(keys, batches);
}

} // namespace

std::vector<runtime::Value> distinctValues(const runtime::Table &keys, ir::VarId variable) {
  std::vector<runtime::Value> values = keys.column(*keys.columnOf(variable)).vec();
  llvm::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

std::optional<std::vector<KeyBlock>> planKeyBlocks(const ir::FetchRdf &fetch,
                                                   const runtime::FetchContext &context,
                                                   const backends::sparql::Target &target,
                                                   Requester &requester) {
  const std::optional<ir::VarId> variable =
      context.keys
          ? backends::sparql::chooseKeyVariable(context.plan, fetch, mostSelectiveFirst(*context.keys))
          : std::nullopt;
  if (!variable)
    return context.keys && context.plan.getIf<ir::Service>(fetch.body) ? irisForWrittenGroup(context)
                                                                       : std::nullopt;
  std::optional<SortedKeys> keys =
      backends::sparql::sortKeys(context.plan, fetch, target, *variable,
                                 termsOf(distinctValues(*context.keys, *variable), context.pool, requester));
  if (!keys)
    return std::nullopt;

  std::optional<KeyBlock> literals;
  if (!keys->isResource && keys->strings.size() > 1)
    literals = sendAsIris(*keys);
  if (!keys->isResource && keys->takesLiterals && keys->strings.size() > mostFilteredStrings)
    listForms(*keys, target, requester);
  const bool isFreeToChoose = fetch.keys.batchSize != 1 && fetch.keys.access == ir::Access::ByValue;
  if (isFreeToChoose && keys->strings.size() > mostFilteredStrings)
    return std::nullopt;

  std::vector<KeyBlock> blocks;
  // A block of IRIs is kept from becoming an IN test in a way that does not work for literals.
  const auto others =
      std::stable_partition(keys->terms.begin(), keys->terms.end(), [&](const ir::Term &term) {
        return !target.has(Trait::FailsOnInWithNumbers) || term.kind != ir::TermKind::Literal;
      });
  if (others != keys->terms.end())
    blocks.push_back({*variable, KeyBlock::Match::Term, {others, keys->terms.end()}});
  keys->terms.erase(others, keys->terms.end());
  if (!keys->terms.empty())
    blocks.push_back({*variable, KeyBlock::Match::Term, std::move(keys->terms)});
  if (!keys->strings.empty())
    blocks.push_back({*variable, KeyBlock::Match::String, std::move(keys->strings)});
  if (literals)
    blocks.push_back(std::move(*literals));
  return blocks;
}

std::vector<KeyBlock> cutIntoBatches(std::vector<KeyBlock> blocks, uint32_t batchSize, bool startSmall) {
  constexpr size_t smallBatch = 32;
  std::vector<KeyBlock> batches;
  size_t ramp = startSmall ? smallBatch : keysPerRequest;
  for (KeyBlock &block : blocks) {
    if (!block.storedAs.empty()) {
      batches.push_back(std::move(block));
      continue;
    }
    llvm::stable_sort(block.keys,
                      [](const ir::Term &left, const ir::Term &right) { return left.text < right.text; });
    const size_t most = batchSize ? batchSize : evenBatchSize(block.keys.size());
    for (auto start = block.keys.begin(); start != block.keys.end();) {
      auto end = start + std::min<size_t>({most, ramp, static_cast<size_t>(block.keys.end() - start)});
      while (end != block.keys.end() && end->text == (end - 1)->text)
        ++end;
      batches.push_back(
          {block.variable, block.match, {std::make_move_iterator(start), std::make_move_iterator(end)}});
      start = end;
      ramp = std::min<size_t>(4 * ramp, keysPerRequest);
    }
  }
  return batches;
}

} // namespace xrqc::stores::sparql
