#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLExtras.h>

#include <string>
#include <string_view>
#include <vector>

namespace xrqc::backends::xquery {

/// Reads the output of a generated query, in pieces of any size. Each row ends in a line feed, and has tabs
/// between its fields. Inside a field, `\t`, `\n`, `\r` and `\\` stand for those characters.
class RowReader {
public:
  /// Says whether more rows are wanted. The fields last until it returns. An empty line has one empty field.
  using Sink = llvm::function_ref<bool(llvm::ArrayRef<std::string_view>)>;

  /// False once the sink wants no more.
  bool read(std::string_view piece, Sink sink);
  /// Whether what was read ends with a whole row.
  bool isBetweenRows() const { return pending_.empty(); }

private:
  void split(std::string_view line);

  std::string pending_, unescaped_;
  std::vector<std::string_view> fields_;
};

} // namespace xrqc::backends::xquery
