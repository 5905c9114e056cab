#include "runtime/results/TableWriter.h"

#include "ir/Iri.h"
#include "ir/Vocabulary.h"
#include "ir/XmlText.h"
#include "runtime/results/Escaping.h"
#include "runtime/results/ShownTerm.h"

#include <unistr.h>
#include <uniwidth.h>

#include <numeric>

namespace xrqc::runtime::results {
namespace {

constexpr std::string_view columnGap = "  ";
/// Rather than squeeze columns below this, the writer gives each value a line of its own.
constexpr size_t narrowestColumn = 8;

constexpr std::string_view boldStyle = "\x1b[1m", dimStyle = "\x1b[2m", iriStyle = "\x1b[36m",
                           plainStyle = "\x1b[0m";

struct Span {
  size_t bytes = 0, columns = 0;
};

/// The longest start of the text that fits, and at least one character.
Span fittingStart(std::string_view text, size_t columns) {
  const auto *bytes = reinterpret_cast<const uint8_t *>(text.data());
  Span span;
  while (span.bytes < text.size()) {
    ucs4_t c = bytes[span.bytes];
    const size_t length = c < 0x80 ? 1 : u8_mbtouc(&c, bytes + span.bytes, text.size() - span.bytes);
    const size_t width = c < 0x80 ? 1 : std::max(0, uc_width(c, "UTF-8"));
    if (span.bytes != 0 && span.columns + width > columns)
      break;
    span = {span.bytes + length, span.columns + width};
  }
  return span;
}

size_t displayWidth(std::string_view text) {
  return fittingStart(text, std::string_view::npos).columns;
}

/// Takes one line off the text, at a space if there is one.
std::string_view takeLine(std::string_view &text, size_t columns) {
  std::string_view line = text.substr(0, fittingStart(text, columns).bytes);
  const size_t space = line.size() < text.size() ? text.rfind(' ', line.size()) : 0;
  const bool atSpace = space != 0 && space != std::string_view::npos;
  if (atSpace)
    line = line.substr(0, space);
  text.remove_prefix(line.size() + (atSpace ? 1 : 0));
  return line;
}

struct Cell {
  std::string text;
  std::string_view style;
  bool alignRight = false;
};

class TableWriter final : public ResultWriter {
public:
  TableWriter(const ir::Plan &plan, const ValuePool &pool, const WriterOptions &options, TextSink sink)
      : plan_(plan), options_(options), sink_(std::move(sink)), reader_(pool), rows_(plan.head),
        baseFolder_(plan.base.substr(0, plan.base.rfind('/') + 1)) {}

  bool write(const Table &rows) override {
    rows_.append(rows);
    return true;
  }

  void finish() override {
    std::vector<Cell> names;
    names.reserve(plan_.head.size());
    for (ir::VarId variable : plan_.head)
      names.push_back({plan_[variable].name, boldStyle});
    const std::optional<std::vector<size_t>> widths = fitWidths(naturalWidths(names));
    if (widths)
      addHeading(names, *widths);
    for (size_t row = 0; row < rows_.size(); ++row) {
      if (widths)
        addRow(cellsOf(row), *widths);
      else
        addRecord(names, cellsOf(row));
      if (out_.size() >= outputPieceBytes && !sink_(std::exchange(out_, {})))
        return;
    }
    addStyled("(" + std::to_string(rows_.size()) + (rows_.size() == 1 ? " row)" : " rows)"), dimStyle);
    sink_(out_ += '\n');
  }

private:
  void appendShortIri(std::string &out, std::string_view iri) const {
    if (!baseFolder_.empty() && iri.starts_with(baseFolder_) && !findPrefix(iri, plan_.prefixes)) {
      const std::string_view relative = iri.substr(baseFolder_.size());
      if (!relative.empty() && ir::resolveIri(plan_.base, relative) == iri)
        return appendIriRef(out, relative);
    }
    appendTurtleIri(out, iri, plan_.prefixes);
  }

  Cell cellOf(const ShownTerm &term) const {
    Cell cell;
    if (term.kind == ir::TermKind::Iri) {
      appendShortIri(cell.text, term.text);
      cell.style = iriStyle;
      return cell;
    }
    if (term.kind == ir::TermKind::Blank)
      cell.text = "_:";
    appendPrintable(cell.text, term.text);
    const bool isXsd = term.datatype.starts_with(ir::vocabulary::xsd);
    if (!term.language.empty())
      appendPrintable(cell.text += '@', term.language);
    else if (!term.datatype.empty() && !isXsd && term.datatype != ir::vocabulary::rdfXmlLiteral)
      appendShortIri(cell.text += "^^", term.datatype);
    cell.alignRight = isXsd && ir::parseXmlNumber(term.text);
    return cell;
  }

  std::vector<Cell> cellsOf(size_t row) {
    std::vector<Cell> cells;
    cells.reserve(rows_.width());
    for (size_t column = 0; column < rows_.width(); ++column)
      cells.push_back(cellOf(reader_.read(rows_.at(row, column))));
    return cells;
  }

  std::vector<size_t> naturalWidths(const std::vector<Cell> &names) {
    std::vector<size_t> widths(names.size());
    auto widen = [&](const std::vector<Cell> &cells) {
      for (size_t column = 0; column < cells.size(); ++column)
        widths[column] = std::max(widths[column], displayWidth(cells[column].text));
    };
    widen(names);
    for (size_t row = 0; row < rows_.size(); ++row)
      widen(cellsOf(row));
    return widths;
  }

  /// Narrow columns keep their width, and the others share the rest. Absent if the columns cannot fit.
  std::optional<std::vector<size_t>> fitWidths(std::vector<size_t> widths) const {
    if (options_.width == 0 || widths.empty())
      return widths;
    std::vector<size_t> narrowFirst(widths.size());
    std::iota(narrowFirst.begin(), narrowFirst.end(), 0);
    llvm::stable_sort(narrowFirst, [&](size_t left, size_t right) { return widths[left] < widths[right]; });
    size_t room = options_.width - std::min<size_t>(options_.width, columnGap.size() * (widths.size() - 1));
    size_t sharers = widths.size();
    for (size_t column : narrowFirst) {
      const size_t share = room / sharers--;
      if (share < std::min(widths[column], narrowestColumn))
        return std::nullopt;
      widths[column] = std::min(widths[column], share);
      room -= widths[column];
    }
    return widths;
  }

  void addStyled(std::string_view text, std::string_view style) {
    if (options_.colour && !style.empty() && !text.empty())
      out_.append(style).append(text).append(plainStyle);
    else
      out_ += text;
  }

  void addHeading(const std::vector<Cell> &names, const std::vector<size_t> &widths) {
    std::vector<Cell> rules;
    rules.reserve(widths.size());
    for (size_t width : widths)
      rules.push_back({std::string(width, '-'), dimStyle});
    addRow(names, widths);
    addRow(rules, widths);
  }

  void addRow(llvm::ArrayRef<Cell> cells, llvm::ArrayRef<size_t> widths) {
    llvm::SmallVector<std::string_view, 8> rest;
    for (const Cell &cell : cells)
      rest.push_back(cell.text);
    while (!cells.empty()) {
      size_t owedSpaces = 0;
      for (size_t column = 0; column < cells.size(); ++column) {
        const std::string_view line = takeLine(rest[column], widths[column]);
        const size_t padding = widths[column] - std::min(widths[column], displayWidth(line));
        const size_t before = cells[column].alignRight ? padding : 0;
        owedSpaces += before;
        if (!line.empty()) {
          out_.append(std::exchange(owedSpaces, 0), ' ');
          addStyled(line, cells[column].style);
        }
        owedSpaces += padding - before + columnGap.size();
      }
      out_ += '\n';
      if (llvm::all_of(rest, [](std::string_view text) { return text.empty(); }))
        return;
    }
  }

  void addRecord(const std::vector<Cell> &names, const std::vector<Cell> &cells) {
    const size_t room = std::max<size_t>(options_.width, narrowestColumn) - columnGap.size();
    size_t nameWidth = 0;
    for (const Cell &name : names)
      nameWidth = std::clamp(displayWidth(name.text), nameWidth, room / 2);
    for (size_t column = 0; column < cells.size(); ++column)
      addRow({names[column], {cells[column].text, cells[column].style}}, {nameWidth, room - nameWidth});
    out_ += '\n';
  }

  const ir::Plan &plan_;
  WriterOptions options_;
  TextSink sink_;
  TermReader reader_;
  Table rows_;
  std::string baseFolder_, out_;
};

} // namespace

std::unique_ptr<ResultWriter> createTableWriter(const ir::Plan &plan, const ValuePool &pool,
                                                const WriterOptions &options, TextSink sink) {
  return std::make_unique<TableWriter>(plan, pool, options, std::move(sink));
}

} // namespace xrqc::runtime::results
