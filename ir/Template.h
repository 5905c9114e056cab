#pragma once

#include "ir/Term.h"

#include <optional>

namespace xrqc::ir {

/// Literal text, or `{?variable}`.
using TemplateText = std::variant<std::string, VarId>;

struct TemplateName {
  std::string prefix, namespaceUri, localName;
};

struct TemplateAttribute {
  TemplateName name;
  std::vector<TemplateText> value;
};

/// A node of the XML template of a CONSTRUCT: text if `text` is present, else an element.
struct TemplateNode {
  std::optional<TemplateText> text;
  TemplateName name;
  /// `{uri ?q}`: names the new element in the template's triples.
  std::optional<VarId> uri;
  std::vector<TemplateAttribute> attributes;
  std::vector<TemplateNode> children;
  /// `{each ?x …}`, never on an outermost element: it repeats inside its parent. Its instances are the
  /// distinct bindings, among the parent's solutions, of these variables and of those that it uses outside
  /// any inner `each`. They follow these variables ascending, then their canonical text. A solution that
  /// leaves one of them unbound makes no instance. Only here may a variable hold a place.
  std::vector<VarId> each;
};

struct ConstructTemplate {
  std::vector<TemplateNode> trees;
  /// A term of kind Blank is a fresh blank node for each solution.
  std::vector<TriplePattern> triples;
};

} // namespace xrqc::ir
