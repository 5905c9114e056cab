#include "engine/rdf/Saturation.h"

#include "engine/load/Limits.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/SetVector.h>

namespace xrqc::engine {
namespace {

/// The objects of one predicate, by subject.
class TermRelation {
public:
  void add(TermId subject, TermId object) { objects_[subject].push_back(object); }

  llvm::ArrayRef<TermId> of(TermId subject) const {
    const auto found = objects_.find(subject);
    return found == objects_.end() ? llvm::ArrayRef<TermId>() : found->second;
  }

  const auto &entries() const { return objects_; }

  size_t size() const {
    size_t pairs = 0;
    for (const auto &entry : objects_)
      pairs += entry.second.size();
    return pairs;
  }

  void removeDuplicates() {
    for (auto &[subject, objects] : objects_) {
      llvm::sort(objects);
      objects.erase(std::unique(objects.begin(), objects.end()), objects.end());
    }
  }

  /// A term reaches itself only through a cycle.
  TermRelation transitiveClosure(const runtime::Cancellation &cancellation) const {
    TermRelation closure;
    for (const auto &[subject, objects] : objects_) {
      cancellation.check();
      llvm::SetVector<TermId> reached(objects.begin(), objects.end());
      for (size_t index = 0; index < reached.size(); ++index)
        for (const TermId further : of(reached[index]))
          reached.insert(further);
      closure.objects_[subject].assign(reached.begin(), reached.end());
    }
    return closure;
  }

private:
  llvm::DenseMap<TermId, llvm::SmallVector<TermId, 2>> objects_;
};

/// With both hierarchies closed.
struct RdfsSchema {
  TermRelation superClasses, superProperties, domains, ranges;

  size_t size() const {
    return superClasses.size() + superProperties.size() + domains.size() + ranges.size();
  }
};

llvm::ArrayRef<Triple> statedWithPredicate(const TripleSet &stated, TermId predicate) {
  const Range range = stated.withPrefix(Pos, {predicate}, 1);
  return stated.orders[Pos].slice(range.first, range.last);
}

RdfsSchema readSchema(const TripleSet &stated, const Buffer<Triple> &derived, const RdfsTerms &rdfs,
                      const runtime::Cancellation &cancellation) {
  auto relationOf = [&](TermId predicate) {
    TermRelation relation;
    for (const auto &[ignored, object, subject] : statedWithPredicate(stated, predicate))
      relation.add(subject, object);
    for (const Triple &triple : derived)
      if (triple[1] == predicate)
        relation.add(triple[0], triple[2]);
    relation.removeDuplicates();
    return relation;
  };
  return {relationOf(rdfs.subClassOf).transitiveClosure(cancellation),
          relationOf(rdfs.subPropertyOf).transitiveClosure(cancellation), relationOf(rdfs.domain),
          relationOf(rdfs.range)};
}

/// All that follows from the stated triples under a schema that is taken as complete.
class Derivation {
public:
  Derivation(const Graph &graph, const TripleSet &stated, const PredicateCatalog &predicates,
             const RdfsSchema &schema, const RdfsTerms &rdfs, const runtime::Cancellation &cancellation)
      : graph_(graph), stated_(stated), predicates_(predicates), schema_(schema), rdfs_(rdfs),
        cancellation_(cancellation), typeRules_(rulesOf(rdfs.type)) {}

  /// Also returns the schema triples that only subproperties give, which may add to the schema.
  Buffer<Triple> run(Buffer<Triple> &liftedSchema) && {
    liftedSchema_ = &liftedSchema;
    closeHierarchy(schema_.superClasses, rdfs_.subClassOf);
    closeHierarchy(schema_.superProperties, rdfs_.subPropertyOf);
    for (const PredicateRecord &record : predicates_.records.all())
      if (const Rules rules = rulesOf(record.predicate); !rules.empty())
        for (const auto &[ignored, object, subject] : statedWithPredicate(stated_, record.predicate))
          apply(rules, subject, object);
    for (const auto &[ignored, type, instance] : statedWithPredicate(stated_, rdfs_.type))
      for (const TermId superClass : schema_.superClasses.of(type))
        addOneType(instance, superClass);
    // rdf:type may have a domain, a range and superproperties itself.
    while (!newTypes_.empty()) {
      const auto [instance, type] = newTypes_.pop_back_val();
      apply(typeRules_, instance, type);
    }
    return std::move(derived_);
  }

private:
  /// What a triple with some predicate implies. The superproperties' domains and ranges are included.
  struct Rules {
    llvm::SmallSetVector<TermId, 4> properties, subjectTypes, objectTypes;

    bool empty() const { return properties.empty() && subjectTypes.empty() && objectTypes.empty(); }
  };

  Rules rulesOf(TermId predicate) const {
    Rules rules;
    auto addTypesOf = [&](TermId property) {
      for (const TermId type : schema_.domains.of(property))
        rules.subjectTypes.insert(type);
      for (const TermId type : schema_.ranges.of(property))
        rules.objectTypes.insert(type);
    };
    addTypesOf(predicate);
    for (const TermId property : schema_.superProperties.of(predicate)) {
      if (property != predicate && graph_.terms[property].kind() == StoredTerm::Kind::Iri) {
        rules.properties.insert(property);
        addTypesOf(property);
      }
    }
    return rules;
  }

  void closeHierarchy(const TermRelation &closure, TermId predicate) {
    const Rules rules = rulesOf(predicate);
    for (const auto &[subject, objects] : closure.entries()) {
      for (const TermId object : objects) {
        emit({subject, predicate, object});
        apply(rules, subject, object);
      }
    }
  }

  void apply(const Rules &rules, TermId subject, TermId object) {
    for (const TermId property : rules.properties) {
      if (property == rdfs_.type) {
        addType(subject, object);
        continue;
      }
      emit({subject, property, object});
      if (llvm::is_contained(std::array{rdfs_.subClassOf, rdfs_.subPropertyOf, rdfs_.domain, rdfs_.range},
                             property))
        liftedSchema_->push({subject, property, object});
    }
    for (const TermId type : rules.subjectTypes)
      addType(subject, type);
    if (!rules.objectTypes.empty() && graph_.terms[object].kind() != StoredTerm::Kind::Literal)
      for (const TermId type : rules.objectTypes)
        addType(object, type);
  }

  /// An instance that has a class here has its superclasses too.
  void addType(TermId instance, TermId type) {
    if (addOneType(instance, type))
      for (const TermId superClass : schema_.superClasses.of(type))
        addOneType(instance, superClass);
  }

  bool addOneType(TermId instance, TermId type) {
    if (!types_.insert({instance, type}).second)
      return false;
    emit({instance, rdfs_.type, type});
    if (!typeRules_.empty())
      newTypes_.emplace_back(instance, type);
    return true;
  }

  void emit(const Triple &triple) {
    if (derived_.size() % 4096 == 0) {
      cancellation_.check();
      limits::checkCount(derived_.size(), limits::items, "entailed triples");
    }
    derived_.push(triple);
  }

  const Graph &graph_;
  const TripleSet &stated_;
  const PredicateCatalog &predicates_;
  const RdfsSchema &schema_;
  RdfsTerms rdfs_;
  const runtime::Cancellation &cancellation_;
  Rules typeRules_;
  llvm::DenseSet<std::pair<TermId, TermId>> types_;
  llvm::SmallVector<std::pair<TermId, TermId>, 0> newTypes_;
  Buffer<Triple> derived_;
  Buffer<Triple> *liftedSchema_ = nullptr;
};

} // namespace

Buffer<Triple> deriveTriples(const Graph &graph, const TripleSet &stated, const PredicateCatalog &predicates,
                             const RdfsTerms &rdfs, const runtime::Cancellation &cancellation) {
  // One round does, unless the schema speaks of its own properties. Each round's schema includes the last.
  for (RdfsSchema schema = readSchema(stated, {}, rdfs, cancellation);;) {
    Buffer<Triple> liftedSchema;
    Buffer<Triple> derived =
        Derivation(graph, stated, predicates, schema, rdfs, cancellation).run(liftedSchema);
    if (liftedSchema.empty())
      return derived;
    RdfsSchema grown = readSchema(stated, liftedSchema, rdfs, cancellation);
    if (grown.size() == schema.size())
      return derived;
    schema = std::move(grown);
  }
}

} // namespace xrqc::engine
