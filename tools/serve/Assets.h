#pragma once

#include <optional>
#include <string_view>

namespace xrqc::serve {

/// A file of the workbench, by its name without a folder. cmake/Embed.cmake writes the definition.
std::optional<std::string_view> findAsset(std::string_view name);

} // namespace xrqc::serve
