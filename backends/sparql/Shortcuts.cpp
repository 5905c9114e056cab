#include "backends/sparql/Shortcuts.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::backends::sparql {
namespace {

struct GroupContent {
  /// Those that every solution matches.
  std::vector<const ast::Triple *> triples;
  bool hasMore = false;
};

/// Also treats the subqueries that it meets.
void survey(ast::Group &group, GroupContent &content) {
  for (ast::Element &element : group.elements) {
    GroupContent optional;
    if (const auto *triple = std::get_if<ast::Triple>(&element.node)) {
      content.triples.push_back(triple);
    } else if (auto *query = std::get_if<ast::Select>(&element.node)) {
      blockIndexShortcuts(*query);
    } else if (auto *nested = std::get_if<ast::Nested>(&element.node)) {
      const bool isRequired = nested->keyword != "OPTIONAL" && nested->keyword != "MINUS";
      survey(nested->group, isRequired ? content : optional);
      content.hasMore |= !isRequired;
    } else if (auto *alternatives = std::get_if<ast::Union>(&element.node)) {
      for (ast::Group &branch : alternatives->branches)
        survey(branch, optional);
      content.hasMore = true;
    } else {
      content.hasMore |= std::holds_alternative<ast::Filter>(element.node);
    }
  }
}

} // namespace

void blockIndexShortcuts(ast::Select &query) {
  GroupContent content;
  survey(query.where, content);
  const bool counts =
      llvm::any_of(query.columns, [](const std::string &each) { return each.starts_with("(COUNT("); });
  if (content.hasMore || content.triples.size() != 1 ||
      !(counts || (query.distinct && query.columns.size() == 1)))
    return;
  const ast::Triple &triple = *content.triples.front();
  std::string condition = "!BOUND(?_never)";
  for (const std::string *place : {&triple.object, &triple.predicate, &triple.subject})
    if (place->starts_with('?'))
      condition = "BOUND(" + *place + ")";
  query.where.elements.push_back({ast::Filter{std::move(condition)}});
}

} // namespace xrqc::backends::sparql
