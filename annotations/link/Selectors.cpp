#include "annotations/link/Selectors.h"

#include "ir/Vocabulary.h"
#include "ir/Wording.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::annotations {
namespace {

/// Far above real use; it also ends a cycle.
constexpr unsigned selectorDepthLimit = 64;
constexpr uint64_t selectorStepLimit = 1'000'000;

/// Throws an Unresolved, or a Resolution where the cause is known more closely.
class SelectorReader {
public:
  SelectorReader(const Statements &statements, Resolver &resolver)
      : statements_(statements), resolver_(resolver), corpus_(resolver.corpus()) {}

  Selections resource(TermId id, unsigned depth) {
    takeStep(depth);
    if (statements_.objects(id, oa::iri("hasSource")).empty())
      return source(id);
    return narrow(resource(only(id, "hasSource"), depth + 1), statements_.objects(id, oa::iri("hasSelector")),
                  depth);
  }

private:
  void takeStep(unsigned depth) {
    if (depth > selectorDepthLimit || ++steps_ > selectorStepLimit)
      throw Unresolved{"the selectors form a cycle, or are too many"};
  }

  Selections source(TermId id) {
    const ir::Term term = statements_.term(id);
    const std::optional<Resolution> resolution =
        term.kind == ir::TermKind::Iri ? resolver_.resolve(term.text, true) : std::nullopt;
    if (!resolution)
      throw Unresolved{"the source is no IRI"};
    if (resolution->node == noNode)
      throw Resolution{noNode, resolution->cause, ir::formatTerm(term) + ": " + resolution->detail,
                       resolution->isAmbiguous};
    return {wholeNode(corpus_, resolution->node)};
  }

  /// Several selectors describe one thing, so all those of a known kind must agree.
  Selections narrow(const Selections &scopes, const std::vector<TermId> &selectors, unsigned depth) {
    std::optional<Selections> common;
    std::optional<Unresolved> unsupported;
    for (const TermId selector : selectors) {
      try {
        const Selections found = inAny(scopes, selector, depth + 1);
        common = common ? agreeing(corpus_, *common, found) : found;
      } catch (const Unresolved &failure) {
        if (failure.kind != Unresolved::Kind::Unsupported)
          throw;
        unsupported = failure;
      }
    }
    if (common && common->empty())
      throw Unresolved{"its selectors select different places", Unresolved::Kind::Ambiguous};
    if (!common && unsupported)
      throw Unresolved(*unsupported);
    return common.value_or(scopes);
  }

  Selections inAny(const Selections &scopes, TermId selector, unsigned depth) {
    Selections found;
    for (const Selection &scope : scopes) {
      takeStep(depth);
      try {
        llvm::append_range(found, select(selector, scope, depth));
      } catch (const Unresolved &failure) {
        if (failure.kind != Unresolved::Kind::NoMatch || (found.empty() && &scope == &scopes.back()))
          throw;
      }
    }
    return narrow(found, statements_.objects(selector, oa::iri("refinedBy")), depth);
  }

  Selections select(TermId selector, const Selection &scope, unsigned depth) {
    const std::string type = typeOf(selector);
    if (type == "XPathSelector" || type == "FragmentSelector")
      return selectNodes(textOf(only(selector, "value", ir::vocabulary::rdf)), type == "XPathSelector",
                         scope.node);
    if (type == "TextQuoteSelector")
      return selectQuote(corpus_, scope, optionalText(selector, "prefix"), textOf(only(selector, "exact")),
                         optionalText(selector, "suffix"));
    if (type == "TextPositionSelector")
      return selectPositions(corpus_, scope, position(selector, "start"), position(selector, "end"));
    if (type == "RangeSelector")
      return {selectRange(corpus_, border(only(selector, "hasStartSelector"), scope, depth),
                          border(only(selector, "hasEndSelector"), scope, depth))};
    throw Unresolved{(type.empty() ? "a selector without a type" : type) + " is not converted",
                     Unresolved::Kind::Unsupported};
  }

  Selections selectNodes(const std::string &value, bool isPath, NodeId scope) {
    Paths &paths = resolver_.paths();
    const std::string fragment = fragmentOf(value.starts_with('#') ? value : "#" + value);
    Selections found = isPath ? paths.select(value, scope) : paths.selectFragment(fragment, scope);
    if (!found.empty())
      return found;
    if (const std::optional<Cause> cause =
            isPath ? std::nullopt : resolver_.missingIdAttribute(fragment, scope))
      throw Resolution::of(*cause);
    throw Unresolved{ir::quote(value) + " selects no node"};
  }

  Selection border(TermId selector, const Selection &scope, unsigned depth) {
    const Selections found = inAny({scope}, selector, depth + 1);
    for (const Selection &each : found)
      if (each.node != found[0].node || each.text.data() != found[0].text.data())
        throw Unresolved{"an end of the range fits " + std::to_string(found.size()) + " places",
                         Unresolved::Kind::Ambiguous};
    return found[0];
  }

  /// Without its namespace if that is the Web Annotations'.
  std::string typeOf(TermId selector) const {
    std::string other;
    for (const TermId id : statements_.objects(selector, ir::vocabulary::rdfType)) {
      const ir::Term type = statements_.term(id);
      if (type.text.starts_with(oa::prefix) && type.text != oa::iri("Selector"))
        return type.text.substr(oa::prefix.size());
      other = ir::formatTerm(type);
    }
    return other;
  }

  /// A selector that lacks a part is some tool's own variety.
  TermId only(TermId subject, const std::string &name, std::string_view space = oa::prefix) const {
    const std::vector<TermId> found = statements_.objects(subject, std::string(space) + name);
    if (found.empty())
      throw Unresolved{"a selector lacks its '" + name + "'", Unresolved::Kind::Unsupported};
    if (found.size() > 1)
      throw Unresolved{"there are several values of '" + name + "'", Unresolved::Kind::Ambiguous};
    return found[0];
  }

  std::string textOf(TermId id) const { return statements_.term(id).text; }

  std::string optionalText(TermId selector, const std::string &name) const {
    return statements_.objects(selector, oa::iri(name)).empty() ? "" : textOf(only(selector, name));
  }

  uint64_t position(TermId selector, const std::string &name) const {
    const std::string text = textOf(only(selector, name));
    uint64_t value = 0;
    if (llvm::StringRef(text).getAsInteger(10, value))
      throw Unresolved{ir::quote(text) + " is no position"};
    return value;
  }

  const Statements &statements_;
  Resolver &resolver_;
  const Corpus &corpus_;
  uint64_t steps_ = 0;
};

} // namespace

Resolution resolveSpecificResource(const Statements &statements, TermId resource, Resolver &resolver) {
  try {
    return {onlyNode(resolver.corpus(), SelectorReader(statements, resolver).resource(resource, 0))};
  } catch (const Unresolved &failure) {
    return Resolution::of(failure);
  } catch (const Resolution &failure) {
    return failure;
  }
}

} // namespace xrqc::annotations
