#include "runtime/results/ConstructTriples.h"

#include "ir/Vocabulary.h"
#include "runtime/expressions/ValueHash.h"
#include "runtime/results/Escaping.h"
#include "runtime/results/ShownTerm.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringMap.h>

namespace xrqc::runtime::results {
namespace {

struct NewTriple {
  Value subject, predicate, object;
};

/// One position of a template's triple.
struct TemplateSlot {
  Value constant;
  std::optional<size_t> column;
  /// Numbers the template's blank nodes.
  std::optional<uint64_t> blank;
};

bool isLegal(const NewTriple &triple) {
  const ir::TermKind subject = triple.subject.kind();
  return (subject == ir::TermKind::Iri || subject == ir::TermKind::Blank) &&
         triple.predicate.kind() == ir::TermKind::Iri && triple.object.isBound();
}

std::vector<NewTriple> instantiateTriples(const ir::Plan &plan, const Table &rows, ValuePool &pool) {
  llvm::StringMap<uint64_t> blanks;
  auto slotOf = [&](const ir::TermOrVariable &position) -> TemplateSlot {
    if (const auto *variable = std::get_if<ir::VarId>(&position))
      return {.column = rows.columnOf(*variable)};
    const auto &term = std::get<ir::Term>(position);
    if (term.kind == ir::TermKind::Blank)
      return {.blank = blanks.try_emplace(term.text, blanks.size()).first->second};
    return {.constant = pool.intern(term)};
  };
  std::vector<TemplateSlot> slots;
  for (const ir::TriplePattern &pattern : plan.construct.triples)
    slots.insert(slots.end(), {slotOf(pattern.subject), slotOf(pattern.predicate), slotOf(pattern.object)});

  // The writer gives blank nodes labels of its own, so a fresh one needs a number but no text.
  const TagId scope = pool.newBlankScope();
  std::vector<NewTriple> triples;
  llvm::DenseSet<std::tuple<Value, Value, Value>> seen;
  for (size_t row = 0; row < rows.size(); ++row) {
    auto fill = [&](const TemplateSlot &slot) {
      if (slot.blank)
        return Value(ir::TermKind::Blank, row * blanks.size() + *slot.blank, scope);
      return slot.column ? pool.shown(rows.at(row, *slot.column)) : slot.constant;
    };
    for (size_t i = 0; i < slots.size(); i += 3) {
      const NewTriple triple{fill(slots[i]), fill(slots[i + 1]), fill(slots[i + 2])};
      if (isLegal(triple) && seen.insert({triple.subject, triple.predicate, triple.object}).second)
        triples.push_back(triple);
    }
  }
  return triples;
}

/// Brings together the triples of a subject, and among them those of a predicate.
void groupBySubject(std::vector<NewTriple> &triples) {
  llvm::DenseMap<std::pair<Value, Value>, size_t> firstSeen;
  std::vector<std::pair<std::pair<size_t, size_t>, NewTriple>> keyed;
  keyed.reserve(triples.size());
  for (const NewTriple &triple : triples) {
    auto first = [&](Value predicate) {
      return firstSeen.try_emplace({triple.subject, predicate}, keyed.size()).first->second;
    };
    keyed.emplace_back(std::pair(first(Value()), first(triple.predicate)), triple);
  }
  llvm::stable_sort(keyed, llvm::less_first());
  llvm::copy(llvm::make_second_range(keyed), triples.begin());
}

class GraphWriter {
public:
  GraphWriter(const ValuePool &pool, llvm::ArrayRef<ir::Prefix> prefixes, Allowance &allowance)
      : allowance_(allowance), reader_(pool), prefixes_(prefixes), usedPrefixes_(prefixes.size()) {}

  std::string nTriples(llvm::ArrayRef<NewTriple> triples) {
    for (const NewTriple &triple : triples) {
      for (Value value : {triple.subject, triple.predicate, triple.object}) {
        appendNTriplesTerm(out_, read(value));
        out_ += ' ';
      }
      out_ += ".\n";
      allowance_.check(2 * out_.size());
    }
    return std::move(out_);
  }

  std::string turtle(llvm::ArrayRef<NewTriple> triples) {
    NewTriple previous;
    for (const NewTriple &triple : triples) {
      const bool sameSubject = triple.subject == previous.subject;
      if (!sameSubject) {
        out_ += previous.subject.isBound() ? " .\n\n" : "";
        addTurtleTerm(read(triple.subject));
      }
      if (sameSubject && triple.predicate == previous.predicate)
        out_ += ",\n        ";
      else
        addVerb(triple.predicate, sameSubject ? " ;\n    " : " ");
      addTurtleTerm(read(triple.object));
      previous = triple;
      allowance_.check(2 * out_.size());
    }
    return triples.empty() ? "" : prefixDeclarations() + out_ + " .\n";
  }

private:
  ShownTerm read(Value value) {
    if (value.kind() != ir::TermKind::Blank)
      return reader_.read(value);
    label_ = "b" + std::to_string(blanks_.try_emplace(value, blanks_.size() + 1).first->second);
    return {ir::TermKind::Blank, label_};
  }

  void addTurtleTerm(const ShownTerm &term) {
    const std::string_view iri = term.kind == ir::TermKind::Iri ? term.text : term.datatype;
    if (const ir::Prefix *prefix = findPrefix(iri, prefixes_); prefix && !isBareLiteral(term))
      usedPrefixes_[prefix - prefixes_.begin()] = true;
    appendTurtleTerm(out_, term, prefixes_);
  }

  void addVerb(Value predicate, std::string_view separator) {
    out_ += separator;
    if (const ShownTerm term = read(predicate); term.text == ir::vocabulary::rdfType)
      out_ += 'a';
    else
      addTurtleTerm(term);
    out_ += ' ';
  }

  std::string prefixDeclarations() const {
    std::string text;
    for (size_t i = 0; i < prefixes_.size(); ++i) {
      if (!usedPrefixes_[i])
        continue;
      appendIriRef(text.append("@prefix ").append(prefixes_[i].name).append(": "), prefixes_[i].iri);
      text += " .\n";
    }
    return text.empty() ? text : text + "\n";
  }

  Allowance &allowance_;
  TermReader reader_;
  llvm::ArrayRef<ir::Prefix> prefixes_;
  std::vector<bool> usedPrefixes_;
  llvm::DenseMap<Value, size_t> blanks_;
  std::string out_, label_;
};

} // namespace

std::string constructTriples(const ir::Plan &plan, const Table &rows, ValuePool &pool, Format format,
                             Allowance &allowance) {
  std::vector<NewTriple> triples = instantiateTriples(plan, rows, pool);
  groupBySubject(triples);
  GraphWriter writer(pool, plan.prefixes, allowance);
  return format == Format::Turtle ? writer.turtle(triples) : writer.nTriples(triples);
}

} // namespace xrqc::runtime::results
