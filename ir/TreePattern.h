#pragma once

#include "ir/Ids.h"

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace xrqc::ir {

/// `Descendant` is XPath's `//`: a child or attribute of the context node or of any node below it.
enum class Axis : uint8_t { Self, Child, Descendant };

enum class NodeKind : uint8_t { Any, Document, Element, Attribute, Text };

struct NodeTest {
  NodeKind kind = NodeKind::Any;
  /// Absent: any namespace. Empty: no namespace, as for an attribute name without a prefix.
  std::optional<std::string> namespaceUri;
  /// Absent: any name.
  std::optional<std::string> localName;
  /// As the query wrote it, for readable output.
  std::string prefix;
};

enum class BindingKind : uint8_t {
  Uri,
  Val,
  Cont,
  Name,
  Norm,
  Ref,
  /// Any XmlString that differs from node to node, even where IDs repeat. It gives aggregates their
  /// multiplicities, and is never joined or shown.
  Identity,
};

/// Binds a variable, or demands that one of the binding's values is this string.
struct Binding {
  BindingKind kind = BindingKind::Uri;
  std::variant<VarId, std::string> target;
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
};

/// A test of the node's string value: by code points against a string, as an xs:double against a number.
struct ValueTest {
  Comparison comparison = Comparison::Equal;
  std::variant<std::string, double> operand;
  /// Tests the value after normalize-space.
  bool normalized = false;
};

struct Step;

/// A test of one node. No variable stands under `Not` or `Or`, and an `And` occurs only there: elsewhere a
/// conjunction is several conditions of its step.
struct Condition {
  enum class Kind : uint8_t { Path, Value, Not, And, Or };

  Kind kind = Kind::Path;
  /// Path: leads from the node to some match. It has no Self step: what the query says of `.` belongs to
  /// the enclosing step, except under `Not` and `Or`, where a Self step may come first to hold constant
  /// bindings.
  std::vector<Step> path;
  ValueTest value;
  std::vector<Condition> operands;
};

struct Step {
  Axis axis = Axis::Child;
  NodeTest test;
  /// Counts from 1, among the siblings that `test` accepts.
  std::optional<uint64_t> position;
  std::vector<Binding> bindings;
  std::vector<Condition> conditions;
};

/// The first step is the start, on the Self axis: every Document, or Any node of every document. `doc(x)` and
/// a start at `x` are a Uri binding on it.
struct TreePattern {
  std::vector<Step> steps;
};

/// Calls `visit` with each step, those inside conditions too. Its argument is the chain of steps from the
/// start down to that step.
void forEachStep(const TreePattern &pattern, llvm::function_ref<void(llvm::ArrayRef<const Step *>)> visit);
void forEachStep(TreePattern &pattern, llvm::function_ref<void(Step &)> visit);

/// A place where a pattern binds a variable.
struct BindingSite {
  VarId variable;
  BindingKind kind;
  /// From the start down to the step that binds.
  std::vector<const Step *> chain;
};

std::vector<BindingSite> bindingSites(const TreePattern &pattern);
Variables variablesOf(const TreePattern &pattern);

} // namespace xrqc::ir
