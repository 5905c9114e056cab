#pragma once

#include <optional>
#include <string>

namespace xrqc::stores {

/// A file under XDG_CACHE_HOME that keeps one live store's statistics between runs. It may be stale, damaged
/// or unwritable: that costs time, and is never an error.
class StatisticsCache {
public:
  /// The identity tells stores apart, and holds no credentials.
  explicit StatisticsCache(const std::string &identity);

  /// Absent if there is no entry, or it is more than a day old.
  std::optional<std::string> read() const;
  void write(const std::string &content) const;

private:
  std::string path_;
};

} // namespace xrqc::stores
