#pragma once

#include "frontend/Diagnostics.h"
#include "ir/XQuery.h"

namespace xrqc::frontend {

/// Moves over the text of an XQuery, and cuts it into pieces. What is not closed is thrown as a Problem.
class XQueryCursor {
public:
  XQueryCursor(const SourceText &source, uint32_t begin) : at(begin), source_(source), cut_(begin) {}

  uint32_t at;
  std::vector<ir::XQuery::Piece> pieces;

  char32_t peek(uint32_t ahead = 0) const { return source_.characterAt(at + ahead); }
  bool isAtEnd() const { return at >= source_.size(); }
  std::string_view text(Range range) const { return source_[range]; }
  static bool startsName(char32_t character);

  /// The texts are ASCII.
  bool sees(std::string_view wanted) const;
  bool take(std::string_view wanted);
  /// Moves past the next `closer`, which ends what started at `begin`.
  void skipPast(std::string_view closer, uint32_t begin, const std::string &what);
  /// Comments too.
  void skipSpace();
  void skipNumber();
  /// A name without a colon; empty if none starts here.
  std::string_view takeName();
  /// The name of a variable of the query, which holds no "-" and no ".".
  std::string_view takeVariableName();
  /// The name or the character that follows any space.
  std::string_view lookAhead();

  /// Ends the current piece of plain text.
  void cutAt(uint32_t place);
  /// Puts a piece in the place of the range.
  void replace(Range range, ir::XQuery::Piece::Kind kind, std::string text);

  [[noreturn]] static void failUnclosed(uint32_t begin, const std::string &what);

private:
  const SourceText &source_;
  uint32_t cut_;
};

} // namespace xrqc::frontend
