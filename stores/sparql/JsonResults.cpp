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
      : builder_{columns, pool, blanks} {}

  Rows finish() {
    if (!hasBindings_)
      throw MalformedResults("it has no \"bindings\"");
    builder_.rows.isSuspect |= announced_ > builder_.rows.size;
    return std::move(builder_.rows);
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
    if (!skipped_ && place_ == Place::Top)
      member_ = name;
    builder_.rows.looksLikeVirtuoso |= !skipped_ && place_ == Place::Results && name == "distinct";
    return true;
  }

  bool string(std::string &text) {
    if (place_ == Place::Top && member_ == "warnings")
      builder_.noteWarning(text);
    if (skipped_ || place_ != Place::Term)
      return other();
    const std::string_view key = key_;
    if (key == "value") {
      builder_.text = text;
      hasText_ = true;
    } else if (key == "type") {
      builder_.kind = RowsBuilder::kindOf(text);
    } else if (key == "xml:lang") {
      builder_.setLanguage(text);
    } else if (key == "datatype") {
      builder_.setDatatype(text);
    }
    return true;
  }

  bool null() { return other(); }
  bool boolean(bool) { return other(); }
  bool number_integer(int64_t) { return other(); }
  bool number_unsigned(uint64_t number) {
    // QLever tells the true size so.
    if (place_ == Place::Top && member_ == "meta" && key_ == "result-size-total")
      announced_ = number;
    return other();
  }
  bool number_float(double, const std::string &) { return other(); }
  bool binary(nlohmann::json::binary_t &) { return other(); }

  bool parse_error(size_t position, const std::string &, const std::exception &) {
    if (place_ == Place::Outside && hasBindings_)
      throw MalformedResults("text follows the results");
    throw MalformedResults("the JSON breaks off or is wrong at byte " + std::to_string(position));
  }

private:
  enum class Place { Outside, Top, Results, Bindings, Row, Term };

  bool other() const {
    if (!skipped_ && (place_ == Place::Bindings || place_ == Place::Row))
      throw MalformedResults("a row or a term is no JSON object");
    return true;
  }

  void enter() {
    place_ = static_cast<Place>(static_cast<int>(place_) + 1);
    if (place_ == Place::Row) {
      builder_.startRow();
    } else if (place_ == Place::Term) {
      builder_.startTerm(key_);
      hasText_ = false;
    }
  }

  void finishTerm() {
    if (builder_.kind == ir::TermKind::Unbound || !hasText_)
      throw MalformedResults("a term lacks a known type or a value");
    builder_.finishTerm();
  }

  RowsBuilder builder_;
  Place place_ = Place::Outside;
  /// The depth inside a member that is of no interest.
  size_t skipped_ = 0;
  bool hasBindings_ = false, hasText_ = false;
  /// The last key, and the last one of the outermost object.
  std::string key_, member_;
  uint64_t announced_ = 0;
};

} // namespace

Rows readJsonResults(RowsBuilder::Source next, llvm::ArrayRef<std::string> columns, runtime::ValuePool &pool,
                     const BlankNaming &blanks) {
  ResultsReader reader(columns, pool, blanks);
  nlohmann::json::sax_parse(ReplyBytes(next), ReplyBytes(), &reader);
  return reader.finish();
}

} // namespace xrqc::stores::sparql
