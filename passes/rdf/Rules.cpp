#include "passes/rdf/Rules.h"

#include "ir/Vocabulary.h"

namespace xrqc::passes::rdf {
namespace {

using Relation = ir::RdfsSchema::Relation;
using Reached = ir::RdfsSchema::Reached;

constexpr Slot anySubject{.variable = 0}, anyPredicate{.variable = 1}, anyObject{.variable = 2};

const ir::Term &typeTerm() {
  static const ir::Term type = ir::Term::iri(ir::vocabulary::rdfType);
  return type;
}

/// Builds one derivation. A term of the schema that it does not list becomes a variable.
class RuleBuilder {
public:
  RuleBuilder(const ir::TriplePattern &goal, SchemaUse use) : goal_(goal), use_(use) {}

  Slot slot(const ir::Term &term) {
    if (isListed(term))
      return {&term};
    if (!hasVariable(term))
      unlisted_.push_back({&term});
    return {.variable = static_cast<unsigned>(3 + (llvm::find(unlisted_, Slot{&term}) - unlisted_.begin()))};
  }

  /// Ties each end of the path that is not listed to the nearest term that is. Whatever else those triples
  /// match lies on such a path too, so the derivation stays sound.
  void follow(llvm::ArrayRef<const ir::TripleShape *> path) {
    constexpr size_t mostJoinedEdges = 23;
    auto add = [&](const ir::TripleShape &edge) {
      if (use_ == SchemaUse::Joined && edges_.size() == mostJoinedEdges)
        throw TooDeepToJoin();
      edges_.push_back({slot(edge[0]), Slot{&edge[1]}, slot(edge[2])});
    };
    for (; !path.empty() && !isListed(path.front()->front()); path = path.drop_front())
      add(*path.front());
    size_t start = path.size();
    while (start > 0 && !isListed(path[start - 1]->back()))
      --start;
    for (const ir::TripleShape *edge : path.drop_front(start))
      add(*edge);
  }

  /// Only an IRI can be the predicate of an entailed triple.
  void demandIri(const ir::Term &property) {
    if (hasVariable(property))
      iris_.insert(slot(property));
  }

  Derivation finish(const Atom &head, const Atom &stated) {
    edges_.insert(edges_.begin(), stated);
    return {.head = head, .body = std::move(edges_), .iris = std::move(iris_)};
  }

private:
  bool hasVariable(const ir::Term &term) const { return llvm::is_contained(unlisted_, Slot{&term}); }

  bool isListed(const ir::Term &term) const {
    auto isAt = [&](const ir::TermOrVariable &place) {
      return std::holds_alternative<ir::Term>(place) && std::get<ir::Term>(place) == term;
    };
    return term.kind == ir::TermKind::Iri &&
           (use_ == SchemaUse::Listed || isAt(goal_.predicate) || isAt(goal_.object));
  }

  const ir::TriplePattern &goal_;
  const SchemaUse use_;
  llvm::SmallVector<Slot> unlisted_;
  std::vector<Atom> edges_;
  std::set<Slot> iris_;
};

class RuleFinder {
public:
  RuleFinder(const ir::TriplePattern &goal, const ir::RdfsSchema &schema, SchemaUse use)
      : goal_(goal), schema_(schema), use_(use), object_(std::get_if<ir::Term>(&goal.object)),
        typeProperties_(properties(typeTerm())) {}

  std::set<Derivation> run() {
    if (llvm::is_contained(schema_.predicates(), typeTerm()))
      refuseEntailment("it makes rdf:type a subproperty of an RDFS property");
    if (const auto *predicate = std::get_if<ir::Term>(&goal_.predicate)) {
      addProperty(*predicate);
      return std::move(rules_);
    }
    rules_.insert(Derivation{{anySubject, anyPredicate, anyObject}, {{anySubject, anyPredicate, anyObject}}});
    for (const ir::Term *predicate : {&typeTerm(), &subClassOf_, &subPropertyOf_})
      addProperty(*predicate);
    for (const auto &[property, edges] : schema_.edges(Relation::SubProperty))
      if (property.kind == ir::TermKind::Iri)
        addProperty(property);
    return std::move(rules_);
  }

private:
  /// A class that rdf:type itself has as its domain or range.
  struct ClassOfTyping {
    Relation relation;
    const ir::Term *type;
  };

  std::vector<Reached> withItself(const ir::Term &top, Relation relation) const {
    std::vector<Reached> reached = schema_.pathsTo(top, relation);
    llvm::erase_if(reached, [&](const Reached &each) { return *each.start == top; });
    reached.push_back({&top, {}});
    return reached;
  }

  std::vector<Reached> properties(const ir::Term &top) const {
    std::vector<Reached> reached = withItself(top, Relation::SubProperty);
    llvm::erase_if(reached, [](const Reached &each) { return each.start->kind != ir::TermKind::Iri; });
    return reached;
  }

  /// rdfs7, also over the triples that the other rules entail.
  void addProperty(const ir::Term &property) {
    for (const auto &[below, path] : properties(property)) {
      RuleBuilder rule(goal_, use_);
      const Slot predicate = rule.slot(property), stated = rule.slot(*below);
      rule.follow(path);
      rule.demandIri(property);
      rules_.insert(rule.finish({anySubject, predicate, anyObject}, Atom{anySubject, stated, anyObject}));
      if (*below == subClassOf_ || *below == subPropertyOf_)
        addTransitive(*below == subClassOf_ ? Relation::SubClass : Relation::SubProperty, property);
      if (*below != typeTerm())
        continue;
      for (Derivation typing : typings()) {
        typing.head[1] = {&property};
        rules_.insert(std::move(typing));
      }
    }
  }

  /// rdfs5 and rdfs11: a stated first step, and the schema's path from there.
  void addTransitive(Relation relation, const ir::Term &predicate) {
    const std::vector<Reached> steps =
        properties(relation == Relation::SubClass ? subClassOf_ : subPropertyOf_);
    for (const auto &[top, edges] : schema_.edges(relation)) {
      if (object_ && top != *object_)
        continue;
      for (const auto &[middle, path] : schema_.pathsTo(top, relation)) {
        if (!schema_.edges(relation).contains(*middle))
          continue;
        for (const Reached &step : steps) {
          RuleBuilder rule(goal_, use_);
          const Atom stated{anySubject, Slot{step.start}, rule.slot(*middle)};
          rule.follow(path);
          rules_.insert(rule.finish({anySubject, Slot{&predicate}, rule.slot(top)}, stated));
        }
      }
    }
  }

  std::set<Derivation> typings() const {
    if (llvm::any_of(typeProperties_, [&](const Reached &each) { return *each.start == subPropertyOf_; }))
      refuseEntailment("it makes rdfs:subPropertyOf a subproperty of rdf:type");
    std::set<Derivation> found;
    std::vector<ClassOfTyping> ofTyping;
    if (object_) {
      addClass(*object_, found, ofTyping);
      if (ofTyping.empty())
        return found;
    }
    for (const Reached &property : typeProperties_)
      found.insert(Derivation{{anySubject, Slot{&typeTerm()}, anyObject},
                              {{anySubject, Slot{property.start}, anyObject}}});
    std::set<Slot> classes;
    for (Relation relation : {Relation::SubClass, Relation::Domain, Relation::Range})
      for (const auto &[type, edges] : schema_.edges(relation))
        if (classes.insert({&type}).second)
          addClass(type, found, ofTyping);
    closeOverTyping(found, ofTyping);
    return found;
  }

  /// rdfs9, over stated types and those of rdfs2 and rdfs3.
  void addClass(const ir::Term &type, std::set<Derivation> &found,
                std::vector<ClassOfTyping> &ofTyping) const {
    for (const Reached &below : withItself(type, Relation::SubClass)) {
      for (const Reached &property : typeProperties_) {
        RuleBuilder rule(goal_, use_);
        const Atom stated{anySubject, Slot{property.start}, rule.slot(*below.start)};
        rule.follow(below.path);
        if (object_ || !below.path.empty())
          found.insert(rule.finish({anySubject, Slot{&typeTerm()}, rule.slot(type)}, stated));
      }
      for (Relation relation : {Relation::Domain, Relation::Range})
        if (const auto edges = schema_.edges(relation).find(*below.start);
            edges != schema_.edges(relation).end())
          for (const ir::TripleShape *edge : edges->second)
            if (addDomainOrRange(relation, *edge, below.path, type, found))
              ofTyping.push_back({relation, &type});
    }
  }

  /// Returns whether the edge also applies to rdf:type's triples.
  bool addDomainOrRange(Relation relation, const ir::TripleShape &edge, const ir::RdfsSchema::Path &upwards,
                        const ir::Term &type, std::set<Derivation> &found) const {
    if (edge[0].kind != ir::TermKind::Iri)
      return false;
    bool appliesToTyping = false;
    for (auto [property, path] : properties(edge[0])) {
      RuleBuilder rule(goal_, use_);
      const Atom stated{anySubject, rule.slot(*property), anyObject};
      path.push_back(&edge);
      path.append(upwards);
      rule.follow(path);
      if (*property != edge[0])
        rule.demandIri(edge[0]);
      const bool isRange = relation == Relation::Range;
      Derivation derivation =
          rule.finish({isRange ? anyObject : anySubject, Slot{&typeTerm()}, rule.slot(type)}, stated);
      if (isRange)
        derivation.notLiterals.insert(anyObject);
      found.insert(std::move(derivation));
      appliesToTyping |= *property == typeTerm();
    }
    return appliesToTyping;
  }

  /// rdfs2 and rdfs3 over entailed rdf:type triples. No body grows, so this ends.
  static void closeOverTyping(std::set<Derivation> &found, llvm::ArrayRef<ClassOfTyping> classes) {
    if (llvm::any_of(classes, [](const ClassOfTyping &each) { return each.type->kind != ir::TermKind::Iri; }))
      refuseEntailment("it gives rdf:type a class without a name as its domain or range");
    std::vector<const Derivation *> pending;
    if (!classes.empty())
      llvm::append_range(pending, llvm::make_pointer_range(found));
    while (!pending.empty()) {
      const Derivation &premise = *pending.back();
      pending.pop_back();
      for (const auto &[relation, type] : classes) {
        Derivation next = premise;
        next.head = {premise.head[relation == Relation::Range ? 2 : 0], premise.head[1], Slot{type}};
        if (relation == Relation::Range)
          next.notLiterals.insert(next.head[0]);
        if (const auto [added, isNew] = found.insert(std::move(next)); isNew)
          pending.push_back(&*added);
      }
    }
  }

  static inline const ir::Term subClassOf_ = ir::Term::iri(ir::vocabulary::subClassOf);
  static inline const ir::Term subPropertyOf_ = ir::Term::iri(ir::vocabulary::subPropertyOf);

  const ir::TriplePattern &goal_;
  const ir::RdfsSchema &schema_;
  const SchemaUse use_;
  const ir::Term *object_;
  const std::vector<Reached> typeProperties_;
  std::set<Derivation> rules_;
};

} // namespace

std::set<Derivation> rulesFor(const ir::TriplePattern &pattern, const ir::RdfsSchema &schema, SchemaUse use) {
  return RuleFinder(pattern, schema, use).run();
}

} // namespace xrqc::passes::rdf
