#pragma once

#include <cstdint>
#include <string_view>

namespace xrqc::engine {

/// Watches N-Quads for a statement that starts with neither an IRI nor a blank node. serd 0.32 passes over
/// such text without a word, or never gets past it.
class StatementStarts {
public:
  /// Takes the next whole lines. Returns where such a statement starts in them, or `npos`.
  size_t findBadOne(std::string_view lines);

private:
  enum class Place : uint8_t { BeforeStatement, InStatement, InLongString };

  Place place_ = Place::BeforeStatement;
  char quote_ = '"';
};

} // namespace xrqc::engine
