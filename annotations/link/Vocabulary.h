#pragma once

#include "engine/Statements.h"

namespace xrqc::annotations {

using engine::Statements;
using engine::TermId;
using engine::Triple;

/// The vocabulary of W3C Web Annotations.
namespace oa {

inline constexpr std::string_view prefix = "http://www.w3.org/ns/oa#";

inline std::string iri(std::string_view name) {
  return std::string(prefix).append(name);
}

} // namespace oa

} // namespace xrqc::annotations
