#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace xrqc::engine {

/// What the DTDs of XHTML, MathML and JATS declare for this entity, as character references.
std::optional<std::string> namedCharacter(std::string_view name);

} // namespace xrqc::engine
