#include "property/Answers.h"

namespace xrqc::property {
namespace {

std::string comparable(const std::string &cell) {
  if (cell.starts_with("_:"))
    return "_:";
  if (cell.empty() || !(std::isdigit(cell[0]) || cell[0] == '-'))
    return cell;
  return toNTriples(literal(cell, kXsd + (cell.find('.') == std::string::npos ? "integer" : "decimal")));
}

std::string comparable(Term term) {
  return term ? comparable(toNTriples(term)) : "";
}

/// Each line of the text ends in a line feed.
Lines linesOf(const std::string &text) {
  Lines lines = splitAt('\n', text);
  lines.pop_back();
  return lines;
}

std::string rowText(const std::map<std::string, std::string> &cells) {
  std::string text;
  for (const auto &[name, cell] : cells)
    text += name + "=" + cell + "\t";
  return text;
}

Outcome ofLines(const Query &query, const Lines &rows) {
  return query.order.empty() ? Outcome{{}, rows} : Outcome{rows, {}};
}

std::string listDifference(const std::string &title, Lines these, const Lines &others) {
  for (const std::string &line : others)
    if (const auto found = std::ranges::find(these, line); found != these.end())
      these.erase(found);
  std::string text = std::to_string(these.size()) + " " + title + "\n";
  for (size_t i = 0; i < std::min<size_t>(these.size(), 4); ++i)
    text += "  " + these[i] + "\n";
  return text;
}

std::string listDifferences(const Lines &expected, const Lines &printed) {
  return listDifference("missing of " + std::to_string(expected.size()), expected, printed) +
         listDifference("too many", printed, expected);
}

} // namespace

Lines splitAt(char separator, const std::string &text) {
  Lines parts(1);
  for (const char c : text)
    if (c == separator)
      parts.emplace_back();
    else
      parts.back() += c;
  return parts;
}

Outcome expectedOutcome(const Query &query, const Answer &answer) {
  if (query.form == Query::Ask)
    return {{answer.empty() ? "false" : "true"}};
  Lines lines;
  if (query.form != Query::Select) {
    for (const auto &[subject, predicate, object] : answer.triples)
      lines.push_back(comparable(subject) + " " + comparable(predicate) + " " + comparable(object));
    return {linesOf(answer.trees.empty() ? "" : joined(answer.trees, "\n") + "\n"), lines};
  }
  for (const Row &row : answer.rows) {
    std::map<std::string, std::string> cells;
    for (const Variable column : query.columns())
      cells[nameOf(column)] = comparable(row.of[column].term);
    lines.push_back(rowText(cells));
  }
  return ofLines(query, lines);
}

Outcome outcomeOfRows(const Query &query, const std::string &tsv) {
  const Lines lines = linesOf(tsv);
  if (query.form == Query::Ask || lines.empty())
    return {lines};
  const Lines names = splitAt('\t', lines[0]);
  Lines rows;
  for (size_t line = 1; line < lines.size(); ++line) {
    const Lines values = splitAt('\t', lines[line]);
    std::map<std::string, std::string> cells;
    for (size_t i = 0; i < values.size(); ++i)
      cells[names.at(i)] = comparable(values[i]);
    rows.push_back(rowText(cells));
  }
  return ofLines(query, rows);
}

Outcome outcomeOfGraph(const std::string &nTriples, const std::string &trees) {
  Outcome outcome;
  for (const std::string &line : linesOf(nTriples)) {
    const size_t predicate = line.find(' ') + 1, object = line.find(' ', predicate) + 1;
    outcome.unordered.push_back(comparable(line.substr(0, predicate - 1)) + " " +
                                line.substr(predicate, object - predicate) +
                                comparable(line.substr(object, line.rfind(" .") - object)));
  }
  // The declaration and the two tags of the root have a line each.
  if (const Lines lines = linesOf(trees); lines.size() > 3)
    outcome.ordered.assign(lines.begin() + 2, lines.end() - 1);
  return outcome;
}

std::string difference(Outcome expected, Outcome printed) {
  if (expected.ordered != printed.ordered)
    return std::ranges::is_permutation(expected.ordered, printed.ordered)
               ? "the wrong order:\n" + joined(printed.ordered, "\n") + "\nand not:\n" +
                     joined(expected.ordered, "\n")
               : listDifferences(expected.ordered, printed.ordered);
  std::ranges::sort(expected.unordered);
  std::ranges::sort(printed.unordered);
  return expected.unordered == printed.unordered ? ""
                                                 : listDifferences(expected.unordered, printed.unordered);
}

} // namespace xrqc::property
