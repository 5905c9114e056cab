#include "backends/xquery/Keys.h"

namespace xrqc::backends::xquery {
namespace {

std::string sampleUri(const std::string &base, const ir::NodeTest &test) {
  const std::string document = base + "sample.xml";
  switch (test.kind) {
  case ir::NodeKind::Document:
    return base + "sample.xml";
  case ir::NodeKind::Attribute:
    return document + "#/root/@" + test.localName.value_or("name");
  case ir::NodeKind::Text:
    return document + "#/root/text()";
  case ir::NodeKind::Element:
  case ir::NodeKind::Any:
    return document + "#/root/" + test.localName.value_or("child") + "(2)";
  }
  llvm_unreachable("no such kind of node");
}

std::string sampleKey(const ir::FetchXml &fetch, ir::VarId variable, const std::string &base) {
  for (const ir::TreePattern &pattern : fetch.patterns)
    for (const ir::BindingSite &site : ir::bindingSites(pattern))
      if (site.variable == variable && site.kind == ir::BindingKind::Uri)
        return sampleUri(base, site.chain.back()->test);
  return "sample";
}

} // namespace

Keys::Keys(Module &module, const ir::FetchXml &fetch, const ir::TermRows *rows)
    : module_(module), access_(fetch.keys.access) {
  const ir::Variables &variables = rows ? rows->variables : fetch.keys.variables;
  for (size_t index = 0; index < variables.size(); ++index) {
    Column &column = columns_[variables[index]];
    column.index = index;
    if (rows)
      column.values = keyStrings(*rows, index);
    else
      column.values = {sampleKey(fetch, variables[index], module.target().base)};
  }
}

bool Keys::areIndexed(ir::VarId variable) const {
  // With more keys, a search is faster than their look-ups.
  constexpr uint64_t fewLookUps = 50, nodesPerLookUp = 5000;
  const uint64_t mostLookUps = fewLookUps + module_.target().facts.nodes / nodesPerLookUp;
  return areDereferenced(variable) && module_.dialect().hasValueIndexes() &&
         valuesOf(variable).size() <= mostLookUps && areIndexable(valuesOf(variable), module_.target().facts);
}

Expr Keys::select(ir::VarId variable, Expr value) {
  Column &column = columns_[variable];
  if (!column.set) {
    const bool areStored = access_ == ir::Access::ByData && !module_.target().keyCollection.empty();
    Expr values = areStored ? chain(module_.dialect().keyDocument(),
                                    atom("/keys/column[" + std::to_string(column.index + 1) + "]/key/@value"))
                            : literals(column.values);
    column.set = module_.declare(hintFor(variable), module_.local("set", {std::move(values)}));
  }
  return call("map:contains", {*column.set, std::move(value)});
}

Expr Keys::selectNode(ir::VarId variable, ir::NodeKind kind) {
  if (!areIndexed(variable))
    return select(variable, module_.stringOf(atom("."), kind));
  Column &column = columns_[variable];
  if (!column.list)
    column.list = module_.declare(hintFor(variable), literals(column.values));
  return infix("=", {module_.valueOf(atom("."), kind), *column.list});
}

std::vector<std::string> keyStrings(const ir::TermRows &rows, size_t column) {
  std::vector<std::string> values;
  llvm::DenseSet<llvm::StringRef> seen;
  for (const std::vector<ir::Term> &row : rows.rows)
    if (canMatch(row[column]) && seen.insert(row[column].text).second)
      values.push_back(row[column].text);
  return values;
}

bool canMatch(const ir::Term &key) {
  return key.kind != ir::TermKind::Blank && isXmlText(key.text);
}

std::string generateKeyDocument(const ir::TermRows &keys) {
  std::vector<Expr> columns;
  columns.reserve(keys.variables.size());
  for (size_t column = 0; column < keys.variables.size(); ++column) {
    const Expr elements = infix("!", {literals(keyStrings(keys, column)), atom("<key value=\"{.}\"/>")});
    columns.push_back(atom("<column>{ " + print(elements) + " }</column>"));
  }
  return "<keys>{ " + print(sequence(std::move(columns))) + " }</keys>";
}

} // namespace xrqc::backends::xquery
