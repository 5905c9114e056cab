#pragma once

#include "ir/Axis.h"
#include "ir/Term.h"

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace xrqc::ir {

/// `Any` is `node()`: whatever has a URI, so never a comment or a processing instruction.
enum class NodeKind : uint8_t { Any, Document, Element, Attribute, Text };

struct NodeTest {
  NodeKind kind = NodeKind::Any;
  /// Absent: any namespace. Empty: no namespace, as for an attribute name without a prefix.
  std::optional<std::string> namespaceUri;
  /// Absent: any name.
  std::optional<std::string> localName;
  /// As the query wrote it, for readable output.
  std::string prefix;
  /// Of `(a|b)`: two or more, of which a node must pass one. They are all attribute tests or none, and have
  /// no alternatives themselves. `kind` is then what they share, or Any, and there is no name: whoever reads
  /// no further accepts too much, never too little.
  std::vector<NodeTest> alternatives;
};

/// The alternatives, or else the test itself.
llvm::ArrayRef<NodeTest> choicesOf(const NodeTest &test);

enum class BindingKind : uint8_t {
  Uri,
  Val,
  Cont,
  Name,
  Norm,
  Ref,
  /// For each token of the value, `DOC#` and the token.
  Idref,
  /// For each token, what runtime/Pointers.h makes of it.
  Href,
  /// The node's place; see ir/Place.h.
  Order,
  /// Any XmlString that differs from node to node, even where IDs repeat. It gives aggregates their
  /// multiplicities, and is never joined or shown.
  Identity,
};

std::string_view spellingOf(BindingKind kind);
TermKind kindBoundBy(BindingKind kind);
/// Whether it has a value for each token of the node's string value, and so none or several.
bool bindsTokens(BindingKind kind);

/// Binds a variable, or demands that one of the binding's values is this string. A place is never a string.
struct Binding {
  BindingKind kind = BindingKind::Uri;
  std::variant<VarId, std::string> target;
  /// Of `val` and `norm`: the value leaves out each descendant that passes one of these tests, with all that
  /// is in it. The node itself is never left out. None is an attribute test, or has alternatives.
  std::vector<NodeTest> without;
};

enum class Comparison : uint8_t {
  Equal,
  NotEqual,
  Less,
  LessOrEqual,
  Greater,
  GreaterOrEqual,
  Contains,
  StartsWith,
  EndsWith,
  /// SPARQL's REGEX. The front end has checked the pattern and the flags.
  Matches,
  /// The operand's words, of which there is at least one, occur in a row among the value's; see ir/Words.h.
  ContainsText,
};

std::string_view spellingOf(Comparison comparison);
/// Whether it is one of the six signs, which alone may have a number for their operand.
bool isOrdering(Comparison comparison);

/// A test of the node's string value: by code points against a string, as an xs:double against a number.
struct ValueTest {
  Comparison comparison = Comparison::Equal;
  std::variant<std::string, double> operand;
  /// Tests the value after normalize-space.
  bool normalized = false;
  /// Of Matches.
  std::string flags;
};

struct Step;

/// A test of one node. No variable stands under `Not`, `Or` or `Count`, and an `And` occurs only under the
/// first two: elsewhere a conjunction is several conditions of its step.
struct Condition {
  /// `Count` compares the number of distinct nodes at the end of `path` by `value`, whose operand is a
  /// number.
  enum class Kind : uint8_t { Path, Value, Not, And, Or, Count };

  Kind kind = Kind::Path;
  /// Path: leads from the node to some match. What the query says of `.` belongs to the enclosing step; but
  /// under `Not` and `Or`, in a Count and in a Selection, it is a first step on the Self axis, or the path is
  /// empty and ends at the node itself. A written `self::` is a step like any other.
  std::vector<Step> path;
  ValueTest value;
  std::vector<Condition> operands;
};

/// `[c1][c2]…[n]`: of the nodes so far, in the order of the axis, takes those that pass the conditions, and
/// of these one. No variable stands in the conditions.
struct Selection {
  std::vector<Condition> conditions;
  /// From 1. Absent for `last()`.
  std::optional<uint64_t> position;
};

/// For each context node: the nodes on the axis that pass the test, narrowed by `position` or `selections`,
/// and then by the bindings and conditions, in any order.
struct Step {
  Axis axis = Axis::Child;
  NodeTest test;
  /// Counts from 1, among the siblings that `test` accepts. Only on Child and Descendant, for a step whose
  /// one position is a number right after the test.
  std::optional<uint64_t> position;
  std::vector<Binding> bindings;
  std::vector<Condition> conditions;
  /// All other positions, applied one after another. At most one node is left after the first, on Descendant
  /// one for each parent.
  std::vector<Selection> selections;

  bool hasPosition() const { return position || !selections.empty(); }
};

/// The first step is the start, on the Self axis: every Document, or Any node of every document. `doc(x)` and
/// a start at `x` are a Uri binding on it.
struct TreePattern {
  std::vector<Step> steps;
};

/// Calls `visit` with each step, those inside conditions and selections too. Its argument is the chain of
/// steps from the start to that step.
void forEachStep(const TreePattern &pattern, llvm::function_ref<void(llvm::ArrayRef<const Step *>)> visit);
void forEachStep(TreePattern &pattern, llvm::function_ref<void(Step &)> visit);

/// A place where a pattern binds a variable.
struct BindingSite {
  VarId variable;
  BindingKind kind;
  /// From the start to the step that binds.
  std::vector<const Step *> chain;
};

std::vector<BindingSite> bindingSites(const TreePattern &pattern);
Variables variablesOf(const TreePattern &pattern);

} // namespace xrqc::ir
