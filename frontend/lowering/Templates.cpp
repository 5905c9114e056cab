#include "frontend/lowering/Lowering.h"
#include "ir/Vocabulary.h"

#include <set>

namespace xrqc::frontend {
namespace {

/// The prefix that an attribute declares, which is empty for the default namespace.
std::optional<std::string> declaredPrefix(const Node &attribute) {
  const auto [first, second] = llvm::StringRef(attribute.text).split(':');
  if (attribute.kind != Syntax::Attribute || first != "xmlns")
    return std::nullopt;
  return second.str();
}

class TemplateLowering {
public:
  explicit TemplateLowering(LoweringContext &context) : context_(context) {}

  ir::Variables lower(const Node &body) {
    ir::ConstructTemplate &result = context_.plan.construct;
    for (const Node &part : body.children) {
      if (const Node *each = part.find(Syntax::Each))
        context_.diagnostics.error({each->range, "the outermost element cannot have {each …}",
                                    "it repeats by itself, once for each distinct binding of its variables"});
      if (part.kind == Syntax::Element)
        result.trees.push_back(element(part));
      else
        result.triples.push_back({place(part[0]), place(part[1]), place(part[2])});
    }
    return ir::subtract(read_, newNodes_);
  }

private:
  ir::VarId read(const Node &variable) {
    const ir::VarId id = context_.variable(variable);
    read_.insert(id);
    return id;
  }

  ir::TermOrVariable place(const Node &term) {
    switch (term.kind) {
    case Syntax::Variable:
      return read(term);
    case Syntax::Blank:
      return ir::Term{ir::TermKind::Blank,
                      "b" + std::to_string(blanks_.try_emplace(term.text, blanks_.size()).first->second)};
    case Syntax::Iri:
    case Syntax::PrefixedName:
    case Syntax::Literal:
      return context_.constant(term);
    default:
      context_.diagnostics.error({term.range, "a template cannot hold a property path"});
      return ir::Term{};
    }
  }

  ir::TemplateText text(const Node &piece) {
    if (piece.kind == Syntax::Variable)
      return read(piece);
    return piece.text;
  }

  ir::TemplateNode element(const Node &node) {
    const size_t outerNamespaces = namespaces_.size();
    declareNamespaces(node);
    ir::TemplateNode result{.name = name(node)};
    addAttributes(node, result);
    for (const Node &child : node.children) {
      if (child.kind == Syntax::NodeName) {
        if (result.uri)
          context_.diagnostics.error({child.range, "this element already has {uri …}"});
        result.uri = context_.variable(child[0]);
        newNodes_.insert(*result.uri);
      } else if (child.kind == Syntax::Each) {
        if (!result.each.empty())
          context_.diagnostics.error(
              {child.range, "this element already has {each …}", "list all variables in one: {each ?x ?y}"});
        for (const Node &variable : child.children)
          result.each.push_back(read(variable));
      } else if (child.kind == Syntax::Element) {
        result.children.push_back(element(child));
      } else if (child.kind != Syntax::Attribute) {
        result.children.push_back({.text = text(child)});
      }
    }
    namespaces_.resize(outerNamespaces);
    return result;
  }

  void declareNamespaces(const Node &element) {
    for (const Node &attribute : element.children) {
      const std::optional<std::string> prefix = declaredPrefix(attribute);
      if (!prefix)
        continue;
      const std::string iri = attribute.children.empty() ? "" : attribute[0].text;
      if (attribute.find(Syntax::Variable))
        context_.diagnostics.error({attribute.range, "a namespace cannot come from a variable"});
      else if (*prefix == "xmlns" || (*prefix == "xml") != (iri == ir::vocabulary::xml) ||
               (!prefix->empty() && iri.empty()))
        context_.diagnostics.error({attribute.range, "XML does not allow this namespace declaration"});
      namespaces_.push_back({*prefix, iri});
    }
  }

  void addAttributes(const Node &element, ir::TemplateNode &result) {
    std::set<std::pair<std::string, std::string>> seen;
    for (const Node &attribute : element.children) {
      if (attribute.kind != Syntax::Attribute)
        continue;
      const bool isDeclaration = declaredPrefix(attribute).has_value();
      ir::TemplateAttribute lowered{isDeclaration ? ir::TemplateName{.localName = attribute.text}
                                                  : name(attribute)};
      if (!seen.emplace(lowered.name.namespaceUri, lowered.name.localName).second)
        context_.diagnostics.error(
            {attribute.range, "this element already has the attribute " + quote(attribute.text)});
      if (isDeclaration)
        continue;
      for (const Node &piece : attribute.children)
        lowered.value.push_back(text(piece));
      result.attributes.push_back(std::move(lowered));
    }
  }

  /// The template's own declarations come before the query's prefixes.
  ir::TemplateName name(const Node &node) {
    const size_t colon = node.text.find(':');
    const bool hasPrefix = colon != std::string::npos;
    ir::TemplateName result{.prefix = hasPrefix ? node.text.substr(0, colon) : "",
                            .localName = hasPrefix ? node.text.substr(colon + 1) : node.text};
    if (!hasPrefix && node.kind == Syntax::Attribute)
      return result;
    const auto declared = std::find_if(namespaces_.rbegin(), namespaces_.rend(),
                                       [&](const ir::Prefix &each) { return each.name == result.prefix; });
    if (declared != namespaces_.rend()) {
      context_.expansion.add(declared->iri.size(), node.range);
      result.namespaceUri = declared->iri;
    } else if (hasPrefix) {
      result.namespaceUri = context_.namespaceOf(node);
    }
    return result;
  }

  LoweringContext &context_;
  ir::Variables read_, newNodes_;
  llvm::StringMap<size_t> blanks_;
  std::vector<ir::Prefix> namespaces_{{"xml", std::string(ir::vocabulary::xml)}};
};

} // namespace

ir::Variables lowerTemplate(const Node &body, LoweringContext &context) {
  return TemplateLowering(context).lower(body);
}

} // namespace xrqc::frontend
