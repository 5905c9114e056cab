#include "ir/Analysis.h"
#include "ir/RdfsSchema.h"
#include "ir/Vocabulary.h"
#include "stores/sparql/Describe.h"
#include "stores/sparql/SchemaWalk.h"
#include "stores/support/StatisticsCache.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringExtras.h>

namespace xrqc::stores::sparql {
namespace {

using SchemaRelation = ir::RdfsSchema::Relation;

/// A schema of this many triples is read in parts.
constexpr uint64_t largeSchema = 500;

/// An entailed triple pattern.
struct SchemaGoal {
  ir::TripleShape shape;
  /// Whether a path repeats it, and so finds the ends of a chain of subclasses by itself.
  bool isRepeated = false;
};

/// The fetches of one triple pattern each, between the ends of a step, that the step is a union of.
void addSingleSteps(const ir::Plan &plan, ir::OpId step, const ir::Closure &closure,
                    llvm::DenseSet<ir::OpId> &fetches) {
  if (const auto *alternatives = plan.getIf<ir::Union>(step))
    for (ir::OpId input : alternatives->inputs)
      addSingleSteps(plan, input, closure, fetches);
  const auto *fetch = plan.getIf<ir::FetchRdf>(step);
  const auto *triples = fetch ? plan.getIf<ir::Triples>(fetch->body) : nullptr;
  if (triples && triples->patterns.size() == 1 &&
      std::holds_alternative<ir::Term>(triples->patterns[0].predicate) &&
      ir::isSubset(ir::variablesOf(std::vector{closure.from, closure.to}), ir::variablesOf(*triples)))
    fetches.insert(step);
}

std::vector<SchemaGoal> schemaGoalsOf(const ir::Plan &plan) {
  const std::vector<ir::OpId> operators = ir::postOrder(plan, plan.root);
  llvm::DenseSet<ir::OpId> repeated, listingNodes;
  for (ir::OpId id : operators) {
    const auto *closure = plan.getIf<ir::Closure>(id);
    if (closure && closure->repeat != ir::Closure::Repeat::ZeroOrOne)
      addSingleSteps(plan, closure->step, *closure, repeated);
    // Entailment adds no node to a graph.
    if (closure && closure->nodes)
      for (ir::OpId part : ir::postOrder(plan, *closure->nodes))
        listingNodes.insert(part);
  }
  std::vector<SchemaGoal> goals;
  for (ir::OpId id : operators)
    if (const auto *fetch = plan.getIf<ir::FetchRdf>(id); fetch && !listingNodes.contains(id))
      for (ir::OpId part : ir::postOrder(plan, fetch->body))
        if (const auto *triples = plan.getIf<ir::Triples>(part); triples && triples->isEntailed())
          for (const ir::TriplePattern &pattern : triples->patterns)
            if (const ir::TripleShape shape = ir::shapeOf(pattern);
                shape[0].kind != ir::TermKind::Literal && shape[1].kind != ir::TermKind::Literal)
              goals.push_back({shape, repeated.contains(id)});
  return goals;
}

/// Reads the triples that a derivation of some goal can use. Any part of a schema entails only what the whole
/// does, so reading more does no harm.
class SchemaPartReader {
public:
  SchemaPartReader(SchemaSource &source, std::vector<SchemaGoal> goals)
      : source_(source), goals_(std::move(goals)), walk_(source, ir::RdfsSchema({}).predicates()) {}

  /// Absent if any class or property may matter.
  std::optional<std::vector<ir::TripleShape>> run() {
    readSubproperties();
    const std::vector<ir::TripleShape> ofProperties = walk_.triples();
    // Then the data would be schema, which reformulation refuses.
    if (llvm::is_contained(ir::RdfsSchema(ofProperties).predicates(), type_))
      return ofProperties;
    const ir::RdfsSchema schema(ofProperties);
    if (!llvm::all_of(goals_, [&](const SchemaGoal &goal) { return noteStarts(goal, schema); }))
      return std::nullopt;

    addStartsFromData(schema);
    walk_.ascendFrom(std::move(bottoms_));
    // By a range of rdf:type, a thing gets a class from having instances.
    if (typingHasRange())
      llvm::append_range(classes_, typedThings_);
    llvm::append_range(tops_, classes_);
    walk_.descendFrom(std::move(tops_));
    // The members of a domain or a range of rdf:type come from the members of all classes.
    const std::set<ir::Term> aboveTyping = walk_.above(type_);
    if (llvm::any_of(classes_, [&](const ir::Term &each) { return aboveTyping.contains(each); }))
      return std::nullopt;
    return walk_.triples();
  }

private:
  static bool isNameable(const ir::Term &term) {
    return term.kind == ir::TermKind::Iri || term.kind == ir::TermKind::Literal;
  }

  /// The walk starts anew if it finds that further predicates state schema triples.
  void readSubproperties() {
    for (;;) {
      std::vector<ir::Term> properties = walk_.predicates();
      properties.push_back(type_);
      for (const SchemaGoal &goal : goals_)
        if (goal.shape[1].kind == ir::TermKind::Iri)
          properties.push_back(goal.shape[1]);
      walk_.descendFrom(std::move(properties));
      const std::vector<ir::TripleShape> triples = walk_.triples();
      std::vector<ir::Term> needed = ir::RdfsSchema(triples).predicates();
      if (needed.size() <= walk_.predicates().size() || llvm::is_contained(needed, type_))
        return;
      walk_ = SchemaWalk(source_, std::move(needed));
    }
  }

  /// False if the goal needs more than subproperties, and has no constant end to start from.
  bool noteStarts(const SchemaGoal &goal, const ir::RdfsSchema &schema) {
    const ir::Term &subject = goal.shape[0], &predicate = goal.shape[1], &object = goal.shape[2];
    const bool takesAny = predicate.kind != ir::TermKind::Iri;
    const std::vector<ir::Term> stated = schema.below(predicate, SchemaRelation::SubProperty);
    auto takes = [&](const ir::Term &each) { return takesAny || llvm::is_contained(stated, each); };
    const bool takesTypings = takes(type_);
    const bool takesChains =
        !goal.isRepeated && (takes(ir::RdfsSchema::predicateOf(SchemaRelation::SubClass)) ||
                             takes(ir::RdfsSchema::predicateOf(SchemaRelation::SubProperty)));
    if (!takesTypings && !takesChains)
      return true;
    if (isNameable(subject)) {
      if (takesChains)
        bottoms_.push_back(subject);
      if (takesTypings)
        typedThings_.insert(subject);
    } else if (isNameable(object)) {
      (takesTypings ? classes_ : tops_).push_back(object);
      if (takesAny)
        anyPredicateTo_.insert(object);
    }
    return isNameable(subject) || isNameable(object);
  }

  /// The stated classes of the things, and the properties whose superproperties, domains and ranges bear on
  /// them.
  void addStartsFromData(const ir::RdfsSchema &schema) {
    if (typedThings_.empty() && anyPredicateTo_.empty())
      return;
    bottoms_.push_back(type_);
    for (const ir::Term &thing : typedThings_) {
      llvm::append_range(bottoms_, source_.predicatesAt(TripleEnd::Subject, thing));
      anyPredicateTo_.insert(thing);
    }
    for (const ir::Term &object : anyPredicateTo_)
      llvm::append_range(bottoms_, source_.predicatesAt(TripleEnd::Object, object));
    std::vector<ir::Term> typing = schema.below(type_, SchemaRelation::SubProperty);
    llvm::erase_if(typing, [](const ir::Term &each) { return each.kind != ir::TermKind::Iri; });
    const std::vector<ir::Term> things(typedThings_.begin(), typedThings_.end());
    for (ir::TripleShape &triple : source_.touching(typing, TripleEnd::Subject, things))
      bottoms_.push_back(std::move(triple[2]));
  }

  bool typingHasRange() const {
    const std::vector<ir::TripleShape> triples = walk_.triples();
    const ir::RdfsSchema schema(triples);
    const std::set<ir::Term> aboveTyping = walk_.above(type_);
    return llvm::any_of(schema.edges(SchemaRelation::Range), [&](const auto &entry) {
      return llvm::any_of(entry.second, [&](const ir::TripleShape *edge) {
        return edge->front() == type_ || aboveTyping.contains(edge->front());
      });
    });
  }

  const ir::Term type_ = ir::Term::iri(ir::vocabulary::rdfType);
  SchemaSource &source_;
  const std::vector<SchemaGoal> goals_;
  SchemaWalk walk_;
  /// Where the walks up and down start, and the classes whose members are asked for.
  std::vector<ir::Term> bottoms_, tops_, classes_;
  /// The subjects whose classes are asked for, and the objects of variable predicates.
  std::set<ir::Term> typedThings_, anyPredicateTo_;
};

using SchemaTriples = std::optional<std::vector<ir::TripleShape>>;

/// Reads again as long as the triples name further predicates of the schema.
SchemaTriples readWholeSchema(llvm::function_ref<SchemaTriples(llvm::ArrayRef<ir::Term>)> read) {
  std::vector<ir::Term> predicates = ir::RdfsSchema({}).predicates();
  for (;;) {
    SchemaTriples triples = read(predicates);
    if (!triples)
      return std::nullopt;
    std::vector<ir::Term> needed = ir::RdfsSchema(*triples).predicates();
    if (needed.size() <= predicates.size())
      return triples;
    predicates = std::move(needed);
  }
}

/// A note in the cache spares later runs the attempt. They get the same answers with or without it.
SchemaTriples readSmallSchema(Session &session, const ir::Plan &plan, SchemaSource &source) {
  const std::optional<std::vector<std::string>> graphs = session.datasetOf(plan).defaultGraphs;
  const StatisticsCache note("large schema " + session.url() +
                             (graphs ? " " + llvm::join(*graphs, " ") : ""));
  const bool keepsNotes = session.options().remembersHabits;
  if (keepsNotes && note.read())
    return std::nullopt;
  SchemaTriples triples = readWholeSchema(
      [&](llvm::ArrayRef<ir::Term> predicates) { return source.allIfFew(predicates, largeSchema); });
  if (!triples && keepsNotes)
    note.write("{}");
  return triples;
}

SchemaTriples readSchemaPart(const ir::Plan &plan, SchemaSource &source) {
  try {
    return SchemaPartReader(source, schemaGoalsOf(plan)).run();
  } catch (const SchemaWalk::TooManyRounds &) {
    return std::nullopt;
  }
}

} // namespace

std::vector<ir::TripleShape> readSchema(Session &session, const ir::Plan &plan,
                                        const runtime::Cancellation &cancellation) {
  SchemaSource source(session, plan.dataset, cancellation);
  if (SchemaTriples small = readSmallSchema(session, plan, source))
    return std::move(*small);
  // How keys are written depends on it.
  session.learnDialect(cancellation);
  if (SchemaTriples part = readSchemaPart(plan, source))
    return std::move(*part);
  return readWholeSchema([&](llvm::ArrayRef<ir::Term> predicates) { return source.all(predicates); }).value();
}

} // namespace xrqc::stores::sparql
