#include "frontend/Functions.h"
#include "frontend/lowering/Lowering.h"
#include "ir/Iri.h"
#include "ir/Views.h"

#include <llvm/Support/SaveAndRestore.h>

#include <map>

namespace xrqc::frontend {
namespace {

/// Only what the group uses: the base may be a path of this machine.
std::string prologueFor(const Node &group, LoweringContext &context) {
  std::map<std::string, std::string> prefixes;
  bool usesBase = false;
  walk(group, [&](const Node &node) {
    if (node.kind == Syntax::PrefixedName)
      prefixes[node.text.substr(0, node.text.find(':'))] = context.namespaceOf(node);
    const ir::FunctionInfo *called = node.kind == Syntax::Call ? findFunction(node.text) : nullptr;
    usesBase |= (node.kind == Syntax::Iri && !ir::hasScheme(node.text)) ||
                (called && called->function == ir::Function::Iri);
    return true;
  });
  std::string prologue = usesBase ? "BASE " + ir::formatTerm(ir::Term::iri(context.plan.base)) + "\n" : "";
  for (const auto &[prefix, iri] : prefixes)
    prologue += "PREFIX " + prefix + ": " + ir::formatTerm(ir::Term::iri(iri)) + "\n";
  return prologue;
}

/// As elsewhere, each group binds the parameters that it mentions, and a subquery's those of its clauses.
std::string textWithParameters(const Node &root, LoweringContext &context) {
  std::map<uint32_t, Names> mentionedAfter;
  walk(root, [&](const Node &node) {
    const Node *group = node.kind == Syntax::Select ? node.find(Syntax::Group) : &node;
    if (group->kind == Syntax::Group && !group->find(Syntax::Select))
      mentionedAfter[group->range.begin + 1].set_union(mentionedOutsideGroups(node));
    return true;
  });
  std::string text;
  uint32_t copied = root.range.begin;
  for (const auto &[brace, mentioned] : mentionedAfter) {
    text += context.source[{std::exchange(copied, brace), brace}];
    for (const auto &[name, term] : context.parameters) {
      if (!mentioned.contains(name))
        continue;
      context.expansion.add(term.text.size(), root.range);
      text += " VALUES ?" + name.str() + " { " + ir::formatTerm(term) + " }";
    }
  }
  return text.append(context.source[{copied, root.range.end}]);
}

/// Adds the triple patterns that every solution of the group needs.
void addOutline(const Node &group, JoinInputs &outline, LoweringContext &context) {
  auto end = [&](const Node &term) -> ir::TermOrVariable {
    if (term.kind == Syntax::Blank)
      return context.blank(term, group);
    if (term.kind == Syntax::Variable)
      return context.variable(term);
    return context.constant(term);
  };
  for (const Node &element : group.children) {
    if (element.kind == Syntax::Triple) {
      const ir::TermOrVariable subject = end(element[0]);
      lowerPath(subject, element[1], end(element[2]), outline, context);
    } else if (element.kind == Syntax::Group) {
      addOutline(element, outline, context);
    } else if (element.kind == Syntax::Graph) {
      addOutline(element[1], outline, context);
    } else if (element.kind == Syntax::Select) {
      context.enterSubquery(selectedBy(element));
      addOutline(*element.find(Syntax::Group), outline, context);
      context.leaveSubquery();
    }
  }
}

} // namespace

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
    return true;
  });
  const llvm::SaveAndRestore<std::optional<ir::TermOrVariable>> outer(context.graph, std::nullopt);
  if (!service.find(Syntax::AsWritten))
    return context.plan.add(ir::Service{lowerGroup(service[1], context), endpoint, silent});

  ir::WrittenGroup written{prologueFor(service[1], context), textWithParameters(service[1], context)};
  ir::Variables columns;
  for (const llvm::StringRef name : boundBy(service)) {
    written.columns.emplace_back(name, context.variable(name, service.range));
    columns.insert(written.columns.back().second);
  }
  JoinInputs outline(context);
  addOutline(service[1], outline, context);
  const ir::OpId body = context.plan.add(ir::Project{outline.take(), std::move(columns)});
  return context.plan.add(
      ir::Service{.body = body, .endpoint = endpoint, .silent = silent, .written = std::move(written)});
}

} // namespace xrqc::frontend
