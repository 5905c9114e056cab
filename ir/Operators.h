#pragma once

#include "ir/Expression.h"
#include "ir/TreePattern.h"

/// The algebra: SPARQL's, with leaves that fetch from a store. Every operator yields a bag of solutions.
/// Two solutions are compatible if each variable that both bind has the same RDF term, or the same string
/// where either value is from XML and neither is a blank node.
namespace xrqc::ir {

/// How the keys of a bind join reach a store.
enum class Access : uint8_t {
  ByValue, ///< RDF: a VALUES block. XML: the pattern runs, and selects on the URIs and values that it
           ///< computes
  ByPath,  ///< XML: node URIs are dereferenced, and the pattern is checked from those nodes
  ByData,  ///< the keys are stored as temporary data, and joined there
};

/// The part of a fetch that a bind join fills in at run time.
struct KeyInput {
  /// Among the fetch's outputs. Empty: the fetch is not bound.
  Variables variables;
  Access access = Access::ByValue;
  /// The most keys in one request: 1 for the "-each" strategies, 0 for as many as the store takes.
  uint32_t batchSize = 0;
};

/// The distinct rows, over `outputs`, of the join of the tree patterns. There are several patterns only for a
/// store that joins values. A variable that is bound several times has the first TermKind among its bindings.
struct FetchXml {
  std::vector<TreePattern> patterns;
  Variables outputs;
  KeyInput keys;
};

/// Says that rows are of no use unless the variable is the URI of a certain kind of node. A store may ignore
/// it.
struct StringHint {
  VarId variable;
  /// For an endpoint: what the URI matches, in the syntax of SPARQL's REGEX.
  std::string regex;
  /// For a store that holds the documents too: the local name of the element.
  std::string element;
};

/// The rows, over `outputs`, of a subtree that the RDF store evaluates. The body is a Triples operator,
/// unless the store evaluates algebra.
struct FetchRdf {
  OpId body;
  Variables outputs;
  /// Whether duplicate rows go. If not, the body's multiplicities count.
  bool distinct = true;
  KeyInput keys;
  std::vector<StringHint> hints;
};

/// A basic graph pattern. It occurs only inside the body of a FetchRdf.
struct Triples {
  std::vector<TriplePattern> patterns;
  /// Present: all patterns match stated triples of one named graph of the dataset, whose name is this IRI or
  /// is bound to this variable. With no pattern, there is one row for each such graph.
  std::optional<TermOrVariable> graph;
  /// Without `graph`: matches only the stated triples of the default graph, whatever the entailment.
  bool statedOnly = false;

  /// Whether it matches the default graph with its entailed triples.
  bool isEntailed() const { return !graph && !statedOnly; }
};

/// With no row it is the empty result; with one row and no variable, the unit of Join.
struct Values {
  TermRows table;
};

/// A join whose order and methods are not chosen yet.
struct Join {
  std::vector<OpId> inputs;
};

struct JoinMethod {
  enum class Kind : uint8_t {
    Hash, ///< both sides run on their own, at once if they are remote
    Bind, ///< the left side runs first, and the fetches of the right side get its keys
  };

  Kind kind = Kind::Hash;
  /// The variables whose values the right side can take as keys.
  Variables keys;
  /// Makes the join adaptive: with at most this many distinct keys it binds, and with more it hashes.
  std::optional<uint64_t> breakEven;
};

/// An inner join with its sides and its method chosen.
struct OrderedJoin {
  OpId left, right;
  JoinMethod method;
};

struct LeftJoin {
  OpId left, right;
  std::optional<Expression> condition;
  JoinMethod method;
};

struct Minus {
  OpId left, right;
  JoinMethod method;
};

struct Union {
  std::vector<OpId> inputs;
};

struct Filter {
  OpId input;
  Expression condition;
};

/// BIND. An error in the expression leaves the variable unbound.
struct Extend {
  OpId input;
  VarId variable;
  Expression expression;
};

/// A subquery's other variables have ids of their own, so a variable means one thing throughout a plan.
struct Project {
  OpId input;
  Variables variables;
};

/// Keeps the first of the rows that look alike.
struct Distinct {
  OpId input;
};

struct Order {
  OpId input;
  std::vector<SortKey> keys;
};

struct Slice {
  OpId input;
  uint64_t offset = 0;
  std::optional<uint64_t> limit;
  /// Of a subquery under `GRAPH ?g`: the rows of each value of this variable are counted on their own.
  std::optional<VarId> graph;
};

/// Yields the keys and the aggregates' results. Without keys there is one group, even of no rows.
struct Group {
  OpId input;
  Variables keys;
  std::vector<Aggregate> aggregates;
};

/// The property paths `p?`, `p*` and `p+`: distinct pairs of ends. Other paths lower to joins and unions.
struct Closure {
  enum class Repeat : uint8_t { ZeroOrOne, ZeroOrMore, OneOrMore };

  TermOrVariable subject, object;
  Repeat repeat = Repeat::ZeroOrMore;
  /// One step of the path, between two hidden variables that occur nowhere else.
  OpId step;
  VarId from, to;
  /// Binds `from` to each subject and object of the graph. Present if both ends are variables and the path
  /// may have length zero.
  std::optional<OpId> nodes;
  /// Under `GRAPH ?g`: one more output. `step` and `nodes` bind it, and all steps of one path share its
  /// value. `nodes` is then present for each path that may have length zero; with a constant end, it pairs
  /// that with each graph.
  std::optional<VarId> graph;
};

/// What a node URI must look like for the variable's node to match.
struct PathGuard {
  struct Link {
    /// Child or Descendant.
    Axis axis;
    /// Any is an element or a text.
    NodeKind kind;
    std::optional<std::string> localName;
  };

  VarId variable;
  /// Absent: the links lead down from the document. Present: from that variable's node.
  std::optional<VarId> ancestor;
  std::vector<Link> links;
};

/// Drops rows that a tree pattern further up cannot match, from the spelling of their node URIs alone.
struct Prune {
  OpId input;
  /// Document pruning: these lie in one document.
  Variables sameDocument;
  /// Path-compatibility pruning.
  std::vector<PathGuard> paths;
};

/// A Filter by an XQuery that tests one document. The store evaluates it on all its documents, without
/// waiting for the input.
struct DocumentFilter {
  enum class Schedule : uint8_t {
    Parallel,    ///< the input runs meanwhile
    XQueryFirst, ///< the input runs afterwards, and gets the documents that pass as keys
  };

  OpId input;
  Expression condition;
  VarId variable;
  Schedule schedule = Schedule::Parallel;
  /// Binds the variable to at least the literals that it takes in the input. A literal can name a document in
  /// countless ways, so the keys come from these. Absent if no keys are sent, or only IRIs can occur.
  std::optional<OpId> literals;
};

/// The group of a SERVICE that needs something which only its endpoint knows.
struct WrittenGroup {
  /// The BASE and PREFIX lines that the text needs, each with its line feed.
  std::string prologue;
  /// With its braces, and with the values of parameters filled in.
  std::string text;
  /// The columns to ask for: what the text calls each, without "?", and its variable. Some may not occur in
  /// the text, since the endpoint binds them by itself, so they must be selected by name.
  std::vector<std::pair<std::string, VarId>> columns;
};

/// The solutions of a subtree whose fetches go to another endpoint. Like a fetch, it is a leaf to the passes.
struct Service {
  OpId body;
  std::string endpoint;
  /// Whether a failure gives the one empty solution.
  bool silent = false;
  /// The variables whose keys go on to the body.
  Variables keys;
  /// Present: this is sent, joined with the keys in a VALUES block, and `body` is never run. The body is then
  /// an outline for analyses and estimates: the same columns over the triple patterns that every solution
  /// needs.
  std::optional<WrittenGroup> written;
};

using Operator =
    std::variant<FetchXml, FetchRdf, Triples, Values, Join, OrderedJoin, LeftJoin, Minus, Union, Filter,
                 Extend, Project, Distinct, Order, Slice, Group, Closure, Prune, DocumentFilter, Service>;

} // namespace xrqc::ir
