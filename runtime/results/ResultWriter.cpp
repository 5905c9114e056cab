#include "runtime/results/ResultWriter.h"

#include "ir/Error.h"
#include "runtime/results/Escaping.h"
#include "runtime/results/ShownTerm.h"
#include "runtime/results/TableWriter.h"

namespace xrqc::runtime::results {
namespace {

constexpr std::string_view xmlResultsStart = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                                             "<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n";

/// A format that is written row by row.
class StreamWriter : public ResultWriter {
public:
  StreamWriter(const ir::Plan &plan, const ValuePool &pool, const WriterOptions &options, TextSink sink)
      : options_(options), reader_(pool), sink_(std::move(sink)) {
    names_.reserve(plan.head.size());
    for (ir::VarId variable : plan.head)
      names_.push_back(plan[variable].name);
  }

  bool write(const Table &rows) final {
    start();
    for (size_t row = 0; row < rows.size() && wanted_; ++row, ++rowsWritten_) {
      addRow(rows, row);
      if (out_.size() >= outputPieceBytes)
        flush();
    }
    flush();
    return wanted_;
  }

  void finish() final {
    start();
    addEnd();
    flush();
  }

protected:
  virtual void addStart() = 0;
  virtual void addRow(const Table &rows, size_t row) = 0;
  virtual void addEnd() {}

  WriterOptions options_;
  std::vector<std::string> names_;
  TermReader reader_;
  std::string out_;
  uint64_t rowsWritten_ = 0;

private:
  void start() {
    if (!std::exchange(started_, true))
      addStart();
  }

  void flush() {
    wanted_ = wanted_ && (out_.empty() || sink_(out_));
    out_.clear();
  }

  TextSink sink_;
  bool started_ = false, wanted_ = true;
};

class TsvWriter final : public StreamWriter {
public:
  using StreamWriter::StreamWriter;

private:
  void addStart() override {
    for (size_t column = 0; column < names_.size(); ++column)
      out_.append(column ? "\t?" : "?").append(names_[column]);
    out_ += '\n';
  }

  void addRow(const Table &rows, size_t row) override {
    for (size_t column = 0; column < names_.size(); ++column) {
      if (column)
        out_ += '\t';
      appendTurtleTerm(out_, reader_.read(rows.at(row, column)));
    }
    out_ += '\n';
  }
};

class CsvWriter final : public StreamWriter {
public:
  using StreamWriter::StreamWriter;

private:
  void addStart() override {
    for (size_t column = 0; column < names_.size(); ++column)
      out_.append(column ? "," : "").append(names_[column]);
    out_ += "\r\n";
  }

  void addRow(const Table &rows, size_t row) override {
    const size_t start = out_.size();
    for (size_t column = 0; column < names_.size(); ++column) {
      if (column)
        out_ += ',';
      addCell(reader_.read(rows.at(row, column)));
    }
    // Many readers skip an empty line.
    if (names_.size() == 1 && out_.size() == start)
      out_ += "\"\"";
    out_ += "\r\n";
  }

  void addCell(const ShownTerm &term) {
    if (term.kind == ir::TermKind::Blank)
      out_ += "_:";
    appendCsvCell(out_, term.text, !options_.rawCsv);
  }
};

std::string_view typeName(const ShownTerm &term) {
  if (term.kind == ir::TermKind::Literal)
    return "literal";
  return term.kind == ir::TermKind::Iri ? "uri" : "bnode";
}

class JsonWriter final : public StreamWriter {
public:
  using StreamWriter::StreamWriter;

private:
  void addStart() override {
    out_ += "{\"head\":{\"vars\":[";
    for (size_t column = 0; column < names_.size(); ++column)
      appendQuoted(out_ += column ? "," : "", names_[column]);
    out_ += "]},\"results\":{\"bindings\":[";
  }

  void addRow(const Table &rows, size_t row) override {
    out_ += rowsWritten_ ? ",\n{" : "\n{";
    for (size_t column = 0; column < names_.size(); ++column) {
      const ShownTerm term = reader_.read(rows.at(row, column));
      if (term.kind == ir::TermKind::Unbound)
        continue;
      if (out_.back() != '{')
        out_ += ',';
      appendQuoted(out_, names_[column]);
      appendQuoted(out_.append(":{\"type\":\"").append(typeName(term)).append("\",\"value\":"), term.text);
      if (!term.language.empty())
        appendQuoted(out_ += ",\"xml:lang\":", term.language);
      else if (!term.datatype.empty())
        appendQuoted(out_ += ",\"datatype\":", term.datatype);
      out_ += '}';
    }
    out_ += '}';
  }

  void addEnd() override { out_ += "\n]}}\n"; }
};

class XmlResultsWriter final : public StreamWriter {
public:
  using StreamWriter::StreamWriter;

private:
  void addAttribute(std::string_view name, std::string_view value) {
    appendXmlAttributeValue(out_.append(" ").append(name).append("=\""), value);
    out_ += '"';
  }

  void addStart() override {
    out_.append(xmlResultsStart).append("  <head>\n");
    for (const std::string &name : names_) {
      out_ += "    <variable";
      addAttribute("name", name);
      out_ += "/>\n";
    }
    out_ += "  </head>\n  <results>\n";
  }

  void addRow(const Table &rows, size_t row) override {
    out_ += "    <result>\n";
    for (size_t column = 0; column < names_.size(); ++column) {
      const ShownTerm term = reader_.read(rows.at(row, column));
      if (term.kind == ir::TermKind::Unbound)
        continue;
      out_ += "      <binding";
      addAttribute("name", names_[column]);
      out_.append("><").append(typeName(term));
      if (!term.language.empty())
        addAttribute("xml:lang", term.language);
      else if (!term.datatype.empty())
        addAttribute("datatype", term.datatype);
      appendXmlText(out_ += '>', term.text);
      out_.append("</").append(typeName(term)).append("></binding>\n");
    }
    out_ += "    </result>\n";
  }

  void addEnd() override { out_ += "  </results>\n</sparql>\n"; }
};

class AskWriter final : public ResultWriter {
public:
  AskWriter(Format format, TextSink sink) : format_(format), sink_(std::move(sink)) {}

  bool write(const Table &rows) override {
    found_ |= !rows.empty();
    return true;
  }

  void finish() override {
    const std::string answer = found_ ? "true" : "false";
    if (format_ == Format::Json)
      sink_("{\"head\":{},\"boolean\":" + answer + "}\n");
    else if (format_ == Format::Xml)
      sink_(std::string(xmlResultsStart) + "  <head/>\n  <boolean>" + answer + "</boolean>\n</sparql>\n");
    else
      sink_(answer + (format_ == Format::Csv ? "\r\n" : "\n"));
  }

private:
  Format format_;
  TextSink sink_;
  bool found_ = false;
};

} // namespace
} // namespace xrqc::runtime::results

namespace xrqc::runtime {

std::unique_ptr<ResultWriter> ResultWriter::create(const ir::Plan &plan, const ValuePool &pool,
                                                   const WriterOptions &options, TextSink sink) {
  if (plan.form == ir::QueryForm::Construct)
    throw ir::Error(ir::Fault::Usage, "a CONSTRUCT query gives a graph: its formats are ttl and nt");
  if (options.format == Format::Turtle || options.format == Format::NTriples)
    throw ir::Error(ir::Fault::Usage, "ttl and nt are formats for CONSTRUCT: those for SELECT and ASK are "
                                      "table, tsv, csv, json and xml");
  if (plan.form == ir::QueryForm::Ask)
    return std::make_unique<results::AskWriter>(options.format, std::move(sink));
  switch (options.format) {
  case Format::Table:
    return results::createTableWriter(plan, pool, options, std::move(sink));
  case Format::Csv:
    return std::make_unique<results::CsvWriter>(plan, pool, options, std::move(sink));
  case Format::Json:
    return std::make_unique<results::JsonWriter>(plan, pool, options, std::move(sink));
  case Format::Xml:
    return std::make_unique<results::XmlResultsWriter>(plan, pool, options, std::move(sink));
  default:
    return std::make_unique<results::TsvWriter>(plan, pool, options, std::move(sink));
  }
}

} // namespace xrqc::runtime
