#include "stores/sparql/JsonResults.h"

#include <llvm/ADT/STLExtras.h>
#include <nlohmann/json.hpp>

namespace xrqc::stores::sparql {
namespace {

/// The bytes of a reply, as the iterator that the JSON parser takes. One without a source is the end.
class ReplyBytes {
public:
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char *;
  using reference = const char &;

  explicit ReplyBytes(llvm::function_ref<std::string_view()> next = nullptr) : next_(next) {
    if (next_)
      refill();
  }

  reference operator*() const { return *at_; }
  ReplyBytes &operator++() {
    if (++at_ == end_)
      refill();
    return *this;
  }
  bool operator==(const ReplyBytes &other) const { return at_ == other.at_; }

private:
  void refill() {
    const std::string_view piece = next_();
    // The parser would take a NUL for the end, and miss what follows.
    if (piece.find('\0') != std::string_view::npos)
      throw MalformedResults("it has a NUL byte");
    at_ = piece.empty() ? nullptr : piece.data();
    end_ = at_ + piece.size();
  }

  llvm::function_ref<std::string_view()> next_;
  const char *at_ = nullptr, *end_ = nullptr;
};

/// The events of nlohmann's SAX interface, which fixes the names of the methods.
class ResultsReader {
public:
  ResultsReader(llvm::ArrayRef<std::string> columns, runtime::ValuePool &pool, const BlankNaming &blanks)
      : columns_(columns), pool_(pool), blanks_(blanks), rows_{.width = columns.size()} {}

  Rows finish() {
    if (!hasBindings_)
      throw MalformedResults("it has no \"bindings\"");
    return std::move(rows_);
  }

  bool start_object(size_t) {
    if (skipped_ || (place_ == Place::Top && key_ != "results") || place_ == Place::Results)
      ++skipped_;
    else if (place_ == Place::Term)
      throw MalformedResults("it has a quoted triple, which is no term of RDF 1.1");
    else
      enter();
    return true;
  }

  bool start_array(size_t) {
    if (!skipped_ && place_ == Place::Results && key_ == "bindings") {
      hasBindings_ = true;
      enter();
    } else {
      other();
      ++skipped_;
    }
    return true;
  }

  bool end_object() {
    if (skipped_) {
      --skipped_;
      return true;
    }
    if (place_ == Place::Term)
      finishTerm();
    place_ = static_cast<Place>(static_cast<int>(place_) - 1);
    return true;
  }

  bool end_array() { return end_object(); }

  bool key(std::string &name) {
    key_ = name;
    rows_.looksLikeVirtuoso |= !skipped_ && place_ == Place::Results && name == "distinct";
    return true;
  }

  bool string(std::string &text) {
    if (skipped_ || place_ != Place::Term)
      return other();
    const std::string_view key = key_;
    if (key == "value") {
      text_ = text;
      hasText_ = true;
    } else if (key == "type") {
      kind_ = kindOf(text);
    } else if (key == "xml:lang" && !text.empty()) {
      tag_.assign("@").append(text);
    } else if (key == "datatype" && tag_.empty()) {
      tag_ = text;
    }
    return true;
  }

  bool null() { return other(); }
  bool boolean(bool) { return other(); }
  bool number_integer(int64_t) { return other(); }
  bool number_unsigned(uint64_t) { return other(); }
  bool number_float(double, const std::string &) { return other(); }
  bool binary(nlohmann::json::binary_t &) { return other(); }

  bool parse_error(size_t position, const std::string &, const std::exception &) {
    if (place_ == Place::Outside && hasBindings_)
      throw MalformedResults("text follows the results");
    throw MalformedResults("the JSON breaks off or is wrong at byte " + std::to_string(position));
  }

private:
  enum class Place { Outside, Top, Results, Bindings, Row, Term };

  static ir::TermKind kindOf(std::string_view type) {
    if (type == "uri")
      return ir::TermKind::Iri;
    if (type == "literal" || type == "typed-literal")
      return ir::TermKind::Literal;
    return type == "bnode" ? ir::TermKind::Blank : ir::TermKind::Unbound;
  }

  bool other() const {
    if (!skipped_ && (place_ == Place::Bindings || place_ == Place::Row))
      throw MalformedResults("a row or a term is no JSON object");
    return true;
  }

  void enter() {
    place_ = static_cast<Place>(static_cast<int>(place_) + 1);
    if (place_ == Place::Row) {
      rows_.cells.resize(++rows_.size * rows_.width);
    } else if (place_ == Place::Term) {
      column_ = llvm::find(columns_, key_) - columns_.begin();
      kind_ = ir::TermKind::Unbound;
      hasText_ = false;
      tag_.clear();
    }
  }

  void finishTerm() {
    if (kind_ == ir::TermKind::Unbound || !hasText_)
      throw MalformedResults("a term lacks a known type or a value");
    if (column_ == columns_.size())
      return;
    runtime::Value &cell = rows_.cells[(rows_.size - 1) * rows_.width + column_];
    if (kind_ == ir::TermKind::Blank) {
      rows_.hasBlankNodes = true;
      cell = {kind_, pool_.internString(blanks_.prefix + text_), blanks_.scope};
    } else {
      cell = pool_.intern(kind_, text_, kind_ == ir::TermKind::Literal ? tag_ : std::string_view());
    }
  }

  llvm::ArrayRef<std::string> columns_;
  runtime::ValuePool &pool_;
  const BlankNaming &blanks_;
  Rows rows_;

  Place place_ = Place::Outside;
  /// The depth inside a member that is of no interest.
  size_t skipped_ = 0;
  bool hasBindings_ = false, hasText_ = false;
  std::string key_, text_, tag_;
  size_t column_ = 0;
  ir::TermKind kind_ = ir::TermKind::Unbound;
};

} // namespace

Rows readJsonResults(llvm::function_ref<std::string_view()> next, llvm::ArrayRef<std::string> columns,
                     runtime::ValuePool &pool, const BlankNaming &blanks) {
  ResultsReader reader(columns, pool, blanks);
  nlohmann::json::sax_parse(ReplyBytes(next), ReplyBytes(), &reader);
  return reader.finish();
}

} // namespace xrqc::stores::sparql
