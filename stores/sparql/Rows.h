#pragma once

#include "ir/Views.h"
#include "runtime/ValuePool.h"

#include <llvm/ADT/STLExtras.h>

#include <stdexcept>

namespace xrqc::stores::sparql {

/// The rows of one reply.
struct Rows {
  size_t width = 0, size = 0;
  /// Row after row.
  std::vector<runtime::Value> cells;
  bool hasBlankNodes = false;
  /// Whether the endpoint's row cap has, or may have, left some out.
  bool isCut = false;
  /// Whether that is still to be found out, by asking for the next row.
  bool isSuspect = false;
  /// Whether the reply has the members that only Virtuoso writes.
  bool looksLikeVirtuoso = false;

  llvm::ArrayRef<runtime::Value> operator[](size_t row) const {
    return ir::viewOf(cells).slice(row * width, width);
  }
};

/// How the labels of blank nodes become values.
struct BlankNaming {
  std::string prefix;
  runtime::TagId scope = 0;
};

struct MalformedResults : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What the readers of JSON and XML share.
struct RowsBuilder {
  /// The reader of either format takes the bytes from this; an empty piece is the end.
  using Source = llvm::function_ref<std::string_view()>;

  static ir::TermKind kindOf(std::string_view type) {
    if (type == "uri")
      return ir::TermKind::Iri;
    if (type == "literal" || type == "typed-literal")
      return ir::TermKind::Literal;
    return type == "bnode" ? ir::TermKind::Blank : ir::TermKind::Unbound;
  }

  void startRow() { rows.cells.resize(++rows.size * rows.width); }

  void startTerm(std::string_view variable) {
    column = llvm::find(columns, variable) - columns.begin();
    kind = ir::TermKind::Unbound;
    text.clear();
    tag.clear();
  }

  void setLanguage(std::string_view language) {
    if (!language.empty())
      tag.assign("@").append(language);
  }

  void setDatatype(std::string_view datatype) {
    if (tag.empty())
      tag = datatype;
  }

  void finishTerm() {
    if (column == columns.size())
      return;
    runtime::Value &cell = rows.cells[(rows.size - 1) * rows.width + column];
    if (kind == ir::TermKind::Blank) {
      rows.hasBlankNodes = true;
      cell = {kind, pool.internString(blanks.prefix + text), blanks.scope};
    } else {
      cell = pool.intern(kind, text, kind == ir::TermKind::Literal ? tag : std::string_view());
    }
  }

  /// Of a warning in the reply. 4store tells so that it has stopped searching, and no page brings the rest.
  void noteWarning(llvm::StringRef warning) {
    if (warning.contains_insensitive("complexity limit") || warning.contains_insensitive("soft limit"))
      throw MalformedResults("it warns: " + warning.trim().str());
    rows.isSuspect |= warning.contains_insensitive("limit") || warning.contains_insensitive("truncat");
  }

  llvm::ArrayRef<std::string> columns;
  runtime::ValuePool &pool;
  const BlankNaming &blanks;
  Rows rows{.width = columns.size()};

  /// The term that is being read.
  size_t column = 0;
  ir::TermKind kind = ir::TermKind::Unbound;
  std::string text, tag;
};

} // namespace xrqc::stores::sparql
