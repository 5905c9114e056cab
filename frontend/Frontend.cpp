#include "frontend/Frontend.h"

#include "frontend/Checks.h"
#include "frontend/WrittenServices.h"
#include "frontend/lowering/Lowering.h"
#include "frontend/syntax/Parse.h"
#include "ir/Error.h"
#include "ir/Views.h"

namespace xrqc::frontend {
namespace {

llvm::StringRef nameOf(const Parameter &parameter) {
  const llvm::StringRef name = parameter.name;
  return name.drop_front(ir::startsWith(name, "?") || ir::startsWith(name, "$"));
}

[[noreturn]] void refuseParameter(const Parameter &parameter, const std::string &reason,
                                  const std::string &note) {
  throw ir::Error(ir::Fault::Usage,
                  "parameter " + quote(parameter.name) + ": " + reason + (note.empty() ? "" : "; " + note));
}

ir::Term termOf(const Parameter &parameter, LoweringContext &context) {
  const SourceText source(parameter.term);
  Diagnostics problems;
  std::optional<Node> term;
  try {
    term = parseConstant(source, problems);
  } catch (const Problem &problem) {
    problems.lastError(problem);
  }
  if (source.problem())
    refuseParameter(parameter, "its value is not valid UTF-8", "");
  if (problems.hasErrors())
    refuseParameter(parameter, "its value is not one RDF term",
                    R"(write <iri>, prefix:name, a number or "text", with the shell's quotes around it)");
  walk(*term, [&](const Node &node) {
    const llvm::StringRef prefix = llvm::StringRef(node.text).split(':').first;
    if (node.kind == Syntax::PrefixedName && !context.findNamespace(prefix))
      refuseParameter(parameter, "the query does not declare the prefix " + quote(prefix.str() + ":"), "");
    return true;
  });
  return context.constant(*term);
}

Names bindParameters(const std::vector<Parameter> &parameters, const Node &query, LoweringContext &context) {
  const Names mentioned = mentionedBy(query);
  Names names;
  for (const Parameter &parameter : parameters) {
    const llvm::StringRef name = nameOf(parameter);
    if (!mentioned.contains(name))
      refuseParameter(parameter, "the query has no such variable",
                      suggest(name, std::vector<std::string>(mentioned.begin(), mentioned.end())));
    if (!names.insert(name))
      refuseParameter(parameter, "it is given twice", "");
    context.parameters[name] = termOf(parameter, context);
  }
  return names;
}

void translate(const SourceText &text, const std::string &base, const Options &options,
               Diagnostics &diagnostics, Lowered &result) {
  if (text.problem())
    throw Problem{{text.size(), text.size()}, *text.problem()};
  Parsed parsed = parseQuery(text, diagnostics);
  if (!parsed.root)
    return;
  Node &query = parsed.root->children.back();
  LoweringContext context(*parsed.root, text, base, options, diagnostics);
  Names parameters, known;
  // A statement that was left out may have bound any variable.
  if (parsed.isWhole) {
    if (options.printAst)
      result.ast = formatAst(*parsed.root);
    parameters = bindParameters(options.parameters, query, context);
  }
  markWrittenServices(query, parameters, context);
  if (parsed.isWhole)
    known = checkScopes(query, parameters, diagnostics);
  known.set_union(parameters);
  lowerQuery(query, context);
  if (diagnostics.hasErrors())
    return;
  checkNeverBound(query, known, diagnostics);
  checkProducts(query, parameters, diagnostics);
  result.plan = std::move(context.plan);
}

} // namespace

Lowered lower(const QuerySource &source, const Options &options) {
  const SourceText text(source.text);
  Diagnostics diagnostics;
  Lowered result;
  try {
    translate(text, source.base, options, diagnostics, result);
  } catch (const Problem &problem) {
    diagnostics.lastError(problem);
  }
  result.diagnostics = diagnostics.render(source.name, text);
  return result;
}

Diagnostic diagnose(const QuerySource &source, uint32_t place, std::string message) {
  const SourceText text(source.text);
  const uint32_t begin = std::min(place, text.size() - 1);
  Diagnostics diagnostics;
  diagnostics.error({{begin, begin + 1}, std::move(message)});
  return diagnostics.render(source.name, text).front();
}

} // namespace xrqc::frontend
