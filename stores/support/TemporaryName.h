#pragma once

#include <string>
#include <string_view>

namespace xrqc::stores {

/// A name for temporary data in a live store, of letters, digits and "-". It is unique, and tells when and by
/// which process it was made.
std::string newTemporaryName();

/// Whether no run can be using the data of that name: its process ran here and is gone, or ran elsewhere a
/// day ago.
bool isAbandoned(std::string_view name);

} // namespace xrqc::stores
