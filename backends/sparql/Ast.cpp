#include "backends/sparql/Ast.h"

#include "ir/Views.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/StringExtras.h>

namespace xrqc::backends::sparql::ast {
namespace {

constexpr size_t lineWidth = 90;

/// No term holds a line feed, so each one ends a line of the query.
std::string indented(std::string_view text) {
  std::string out = "  ";
  for (size_t end = 0; (end = text.find('\n')) != std::string_view::npos; text.remove_prefix(end + 1))
    out.append(text.substr(0, end + 1)).append("  ");
  return out.append(text);
}

std::string braced(const std::string &content) {
  if (content.empty())
    return "{ }";
  if (content.size() < lineWidth - 20 && content.find('\n') == std::string::npos)
    return "{ " + content + " }";
  return "{\n" + indented(content) + "\n}";
}

std::string printElement(const Triple &triple) {
  return triple.subject + " " + triple.predicate + " " + triple.object + " .";
}

std::string printElement(const Values &values) {
  const size_t width = values.variables.size();
  auto tuple = [&](llvm::ArrayRef<std::string> items) {
    return width == 1 ? items[0] : "(" + llvm::join(items, " ") + ")";
  };
  std::string rows;
  size_t lineStart = 0;
  for (size_t row = 0; row < values.rows; ++row) {
    const std::string text = tuple(ir::viewOf(values.cells).slice(row * width, width));
    if (row != 0) {
      const bool fits = rows.size() - lineStart + text.size() < lineWidth;
      rows += fits ? ' ' : '\n';
      lineStart = fits ? lineStart : rows.size();
    }
    rows += text;
  }
  return "VALUES " + tuple(values.variables) + " " + braced(rows);
}

std::string printElement(const Filter &filter) {
  const bool isExists = filter.condition.starts_with("EXISTS") || filter.condition.starts_with("NOT EXISTS");
  return isExists ? "FILTER " + filter.condition : "FILTER (" + filter.condition + ")";
}

std::string printElement(const Bind &bind) {
  return "BIND (" + bind.expression + " AS " + bind.variable + ")";
}

std::string printElement(const Nested &nested) {
  return nested.keyword + (nested.keyword.empty() ? "" : " ") + print(nested.group);
}

std::string printElement(const Union &alternatives) {
  std::string out;
  for (const Group &branch : alternatives.branches)
    out += (out.empty() ? "" : out.ends_with("\n}") ? " UNION " : "\nUNION ") + print(branch);
  return out;
}

std::string printElement(const Written &) {
  return {Written::mark};
}

std::string printElement(const Select &query) {
  return braced(print(query));
}

} // namespace

std::string print(const Group &group) {
  std::string content;
  for (const Element &element : group.elements) {
    content += content.empty() ? "" : "\n";
    content += std::visit([](const auto &node) { return printElement(node); }, element.node);
  }
  const bool isSubquery =
      group.elements.size() == 1 && std::holds_alternative<Select>(group.elements[0].node);
  return isSubquery ? content : braced(content);
}

std::string print(const Select &query) {
  std::string out = query.distinct ? "SELECT DISTINCT " : "SELECT ";
  out += llvm::join(query.columns, " ") + "\nWHERE " + print(query.where);
  if (!query.groupBy.empty())
    out += "\nGROUP BY " + llvm::join(query.groupBy, " ");
  if (!query.orderBy.empty())
    out += "\nORDER BY " + llvm::join(query.orderBy, " ");
  if (query.offset)
    out += "\nOFFSET " + std::to_string(query.offset);
  if (query.limit)
    out += "\nLIMIT " + std::to_string(*query.limit);
  return out;
}

} // namespace xrqc::backends::sparql::ast
