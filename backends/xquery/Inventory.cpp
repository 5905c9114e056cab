#include "backends/xquery/Inventory.h"

#include "backends/xquery/Module.h"
#include "ir/Vocabulary.h"

namespace xrqc::backends::xquery {

std::string generateDocumentList(const Target &target) {
  const ir::Plan plan;
  Module module(plan, target);
  const Expr document = atom("$document");
  return module.finish(
      flwor({forClause(document.text, module.dialect().documents())},
            module.local("row", {module.local("field", {module.local("document-uri", {document})})})));
}

std::string generateRdfElements(const Target &target) {
  const ir::Plan plan;
  Module module(plan, target);
  const std::string name = module.prefixFor(std::string(ir::vocabulary::rdf), "rdf") + ":RDF";
  const Expr document = atom("$document"), elements = atom("$elements"), element = atom("$element"),
             uri = atom("$uri"), positions = atom("$positions");
  const Expr fields =
      sequence({module.local("element-uri", {element, uri, positions}), module.local("content", {element}),
                atom("if ($element/@xml:lang) then '' else string(($ancestors ! @xml:lang)[last()])"),
                atom("$ancestors ! @xml:base ! string()")});
  return module.finish(
      flwor({forClause(document.text, module.dialect().documents()),
             letClause(elements.text, atom("$document//" + name + "[empty(ancestor::" + name + ")]")),
             whereClause(elements), letClause(uri.text, module.local("document-uri", {document})),
             letClause(positions.text, module.local("positions", {elements})),
             forClause(element.text, elements), letClause("$ancestors", atom("$element/ancestor::*"))},
            module.local("row", {infix("!", {fields, module.local("field", {atom(".")})})})));
}

} // namespace xrqc::backends::xquery
