#pragma once

#include "ir/Plan.h"
#include "runtime/Table.h"
#include "runtime/ValuePool.h"

#include <functional>

namespace xrqc::runtime {

enum class Format : uint8_t { Table, Tsv, Csv, Json, Xml, Turtle, NTriples };

/// Takes the next piece of output, and says whether more is wanted.
using TextSink = std::function<bool(std::string_view)>;

struct WriterOptions {
  Format format = Format::Tsv;
  /// Writes CSV cells as they are, even those that a spreadsheet would run as formulas.
  bool rawCsv = false;
  /// The columns that a table may take; 0 for any number.
  unsigned width = 0;
  bool colour = false;
};

/// Writes the answer to a SELECT or ASK query as its rows come. A table waits for the last row.
class ResultWriter {
public:
  /// A format that does not suit the query's form is an ir::Error.
  static std::unique_ptr<ResultWriter> create(const ir::Plan &plan, const ValuePool &pool,
                                              const WriterOptions &options, TextSink sink);
  virtual ~ResultWriter() = default;

  /// The columns are the plan's head. Nothing is written before the first call. False once no more is wanted.
  virtual bool write(const Table &rows) = 0;
  /// Called only if the answer is complete.
  virtual void finish() = 0;
};

} // namespace xrqc::runtime
