#include "frontend/lowering/Lowering.h"
#include "frontend/syntax/XQueryScanner.h"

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

} // namespace xrqc::frontend
