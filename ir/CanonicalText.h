#pragma once

#include <string>
#include <string_view>

/// Escaping exactly as Canonical XML prescribes it. A parser reads the same characters back.
namespace xrqc::ir {

void appendCanonicalText(std::string &out, std::string_view text);

/// Appends `="value"`.
void appendCanonicalValue(std::string &out, std::string_view value);

} // namespace xrqc::ir
