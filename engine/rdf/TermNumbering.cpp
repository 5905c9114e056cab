#include "engine/rdf/TermNumbering.h"

#include "engine/load/Limits.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {
namespace {

/// Gives terms provisional numbers as they come, and at the end their ranks.
class TermNumberer {
public:
  explicit TermNumberer(size_t nodeCount) : nodeCount_(nodeCount), firstTerms_(nodeCount) {
    tags_.intern("");
  }

  void add(TripleSource source) {
    labels_ = {};
    blankTerms_.clear();
    for (std::shared_ptr<TripleBatch> &batch : source) {
      addBatch(*batch);
      batch.reset();
    }
    runEnds_.push_back(graphRuns_.size());
  }

  NumberedStatements finish(Graph &graph) && {
    Buffer<StoredTerm> terms;
    const Buffer<TermId> ranks = rankTerms(terms);
    for (Triple &triple : triples_)
      for (TermId &term : triple)
        term = ranks[term];
    for (GraphRun &run : graphRuns_)
      run.graph = ranks[run.graph];
    graph.terms = std::move(terms);
    graph.dictionary = std::move(dictionary_).finish();
    graph.tags = std::move(tags_).finish();
    return {std::move(triples_), std::move(graphRuns_), std::move(runEnds_)};
  }

private:
  /// A term without its string.
  using Form = uint32_t;
  static constexpr Form iriForm = StoredTerm::of(StoredTerm::Kind::Iri, 0).bits;
  static constexpr Form blankForm = StoredTerm::of(StoredTerm::Kind::Blank, 0).bits;

  static uint64_t bitsOf(runtime::StringId string, Form form) {
    return StoredTerm::of(StoredTerm::Kind::Iri, string).bits | form;
  }

  void addBatch(const TripleBatch &batch) {
    const std::vector<runtime::StringId> strings = internStrings(batch);
    std::vector<TermId> blanks(batch.labels.size());
    for (size_t label = 0; label < blanks.size(); ++label)
      blanks[label] = blankTerm(batch.labels[label]);
    std::vector<Form> literalForms(batch.tags.size());
    for (size_t tag = 0; tag < literalForms.size(); ++tag)
      literalForms[tag] = StoredTerm::of(StoredTerm::Kind::Literal, 0, tags_.intern(batch.tags[tag])).bits;
    limits::checkCount(tags_.size(), 1 << 23, "languages and datatypes");
    limits::checkCount(triples_.size() + batch.statements.size(), limits::items, "triples");

    auto termOf = [&](TripleBatch::Reference reference, Form form) {
      return reference & TripleBatch::blankFlag ? blanks[reference & ~TripleBatch::blankFlag]
                                                : textTerm(strings[reference], form);
    };
    for (const TripleBatch::GraphRun run : batch.graphRuns)
      graphRuns_.push({static_cast<uint32_t>(triples_.size() + run.first), termOf(run.graph, iriForm)});
    for (const TripleBatch::Statement &statement : batch.statements)
      triples_.push(
          {termOf(statement.subject, iriForm), termOf(statement.predicate, iriForm),
           termOf(statement.object,
                  statement.tag == TripleBatch::noLiteral ? iriForm : literalForms[statement.tag])});
  }

  std::vector<runtime::StringId> internStrings(const TripleBatch &batch) {
    const std::vector<uint32_t> entries = dictionary_.internAll(batch.otherStrings, batch.otherHashes);
    std::vector<runtime::StringId> strings(batch.nodes.begin(), batch.nodes.end());
    auto entry = entries.begin();
    for (runtime::StringId &string : strings)
      if (string == noNode)
        string = nodeCount_ + *entry++;
    firstTerms_.resize(nodeCount_ + dictionary_.size());
    forEachPrefetched(
        strings.size(), [&](size_t index) { return &firstTerms_[strings[index]]; },
        [&](size_t index) { prefetchForm(firstTerms_[strings[index]]); });
    return strings;
  }

  void prefetchForm(TermId first) const { prefetchLine(forms_.begin() + first); }

  TermId newTerm(Form form) {
    limits::checkCount(forms_.size(), limits::items, "RDF terms");
    forms_.push(form);
    return forms_.size() - 1;
  }

  TermId blankTerm(std::string_view label) {
    const uint32_t number = labels_.intern(label);
    if (number == blankTerms_.size())
      blankTerms_.push_back(newTerm(blankForm));
    return blankTerms_[number];
  }

  TermId textTerm(runtime::StringId string, Form form) {
    TermId &first = firstTerms_[string];
    if (first == 0)
      first = newTerm(form) + 1;
    if (forms_[first - 1] == form)
      return first - 1;
    const auto [entry, isNew] = furtherTerms_.try_emplace({string, form});
    if (isNew)
      entry->second = newTerm(form);
    return entry->second;
  }

  /// Walks the strings in order, so that only the few terms that share one need sorting.
  Buffer<TermId> rankTerms(Buffer<StoredTerm> &terms) {
    Buffer<TermId> ranks(forms_.size());
    auto place = [&](uint64_t bits, TermId provisional) {
      ranks[provisional] = terms.size();
      terms.push({bits});
    };
    std::vector<std::pair<uint64_t, TermId>> further;
    further.reserve(furtherTerms_.size());
    for (const auto &[key, term] : furtherTerms_)
      further.emplace_back(bitsOf(key.first, key.second), term);
    llvm::sort(further);
    auto next = further.begin();
    auto placeFurtherBelow = [&](uint64_t bits) {
      for (; next != further.end() && next->first < bits; ++next)
        place(next->first, next->second);
    };
    for (runtime::StringId string = 0; string < firstTerms_.size(); ++string) {
      if (const size_t ahead = string + 4 * prefetchDistance; ahead < firstTerms_.size()) {
        prefetchForm(firstTerms_[ahead]);
        prefetchLine(ranks.begin() + firstTerms_[ahead]);
      }
      if (const TermId first = firstTerms_[string]) {
        const uint64_t bits = bitsOf(string, forms_[first - 1]);
        placeFurtherBelow(bits);
        place(bits, first - 1);
      }
    }
    placeFurtherBelow(UINT64_MAX);
    runtime::StringId blank = nodeCount_ + dictionary_.size();
    for (TermId term = 0; term < forms_.size(); ++term)
      if (forms_[term] == blankForm)
        place(StoredTerm::of(StoredTerm::Kind::Blank, blank++).bits, term);
    return ranks;
  }

  size_t nodeCount_;
  StringTableBuilder dictionary_, tags_, labels_;
  std::vector<TermId> blankTerms_;
  Buffer<Form> forms_;
  /// By string: its first term, plus one. Most strings have no other.
  Buffer<TermId> firstTerms_;
  llvm::DenseMap<std::pair<runtime::StringId, Form>, TermId> furtherTerms_;
  Buffer<Triple> triples_;
  Buffer<GraphRun> graphRuns_;
  std::vector<size_t> runEnds_;
};

} // namespace

NumberedStatements numberTerms(std::vector<TripleSource> sources, size_t nodeCount, Graph &graph) {
  TermNumberer numberer(nodeCount);
  for (TripleSource &source : sources)
    numberer.add(std::move(source));
  return std::move(numberer).finish(graph);
}

} // namespace xrqc::engine
