#pragma once

#include <optional>
#include <string>
#include <vector>

namespace xrqc::cli {

/// One use of an option.
struct Setting {
  /// Without "--".
  std::string name;
  /// Absent for a switch.
  std::optional<std::string> value;
  /// As "FILE:LINE: "; empty on the command line.
  std::string place;
  bool isListed = false;
  /// False, or an empty list. It is checked like any other, and then does nothing.
  bool isOff = false;
  /// A number, a date or a table, which no option takes.
  bool hasOtherType = false;

  bool namesSource() const { return name == "xml" || name == "rdf" || name == "store"; }
};

/// From the xrqc.toml in the current folder or the nearest above it, if any. Paths lead from the current
/// folder.
std::vector<Setting> readProjectFile();

} // namespace xrqc::cli
