#include "frontend/lowering/Lowering.h"
#include "frontend/syntax/XQueryScanner.h"
#include "ir/Views.h"

namespace xrqc::frontend {
namespace {

/// A prefix that the query does not declare is left to the engine.
void placeInQuery(std::vector<ir::XQuery::Piece> &pieces, uint32_t offset, LoweringContext &context) {
  for (ir::XQuery::Piece &piece : pieces) {
    piece.place += offset;
    if (piece.kind != ir::XQuery::Piece::Kind::Prefix)
      continue;
    if (const std::string *iri = context.findNamespace(piece.text); iri && piece.text != "xs")
      piece.iri = *iri;
    else
      piece.kind = ir::XQuery::Piece::Kind::Text;
    context.expansion.add(piece.iri.size(), {piece.place, piece.place + 1});
  }
}

} // namespace

ir::Expression lowerXQuery(const Node &node, LoweringContext &context) {
  ir::XQuery xquery = scanXQuery(SourceText(node.text), 0).xquery;
  xquery.place = node.range.begin;
  placeInQuery(xquery.prolog, xquery.place, context);
  placeInQuery(xquery.body, xquery.place, context);
  ir::Call call{ir::Function::XQueryFilter};
  for (const std::string &name : xquery.parameters)
    call.arguments.push_back({context.variable(name, node.range)});
  call.xquery = std::make_shared<const ir::XQuery>(std::move(xquery));
  return {std::move(call)};
}

ir::OpId lowerService(const Node &service, LoweringContext &context) {
  const bool silent = !service.text.empty();
  const std::string endpoint = context.constant(service[0]).text;
  const llvm::StringRef address = endpoint;
  if (service[0].kind == Syntax::Variable)
    context.diagnostics.error(
        {service[0].range, "a SERVICE cannot be a variable", "write its address; for several, use UNION"});
  else if (!silent && !ir::startsWithIgnoringCase(address, "http://") &&
           !ir::startsWithIgnoringCase(address, "https://"))
    context.diagnostics.error({service[0].range, "the address of a SERVICE starts with http:// or https://"});
  walk(service[1], [&](const Node &node) {
    if (node.kind == Syntax::Tree || node.kind == Syntax::XQuery)
      context.diagnostics.error(
          {node.range, "a SERVICE has no XML documents", "move this out of the SERVICE"});
    return node.kind != Syntax::Service;
  });
  return context.plan.add(ir::Service{lowerGroup(service[1], context), endpoint, silent});
}

} // namespace xrqc::frontend
