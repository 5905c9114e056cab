#pragma once

#include "engine/load/Input.h"

namespace xrqc::engine {

inline constexpr std::string_view utf8ByteOrderMark = "\xEF\xBB\xBF";

/// The form of UTF-16 or UTF-32 that a byte-order mark or the zero bytes of ASCII characters tell of, or
/// null.
const char *wideEncodingOf(std::string_view head);

/// Without a byte-order mark. The input is what errors name.
std::string decodeToUtf8(const Input &input, std::string bytes, const std::string &encoding);

bool isUtf8(std::string_view text);

} // namespace xrqc::engine
