#pragma once

#include "stores/support/StatisticsCache.h"

#include <array>
#include <chrono>
#include <cstdint>
#include <mutex>
#include <set>
#include <vector>

namespace xrqc::stores::sparql {

/// The three ways in which the protocol sends a query.
enum class Delivery : uint8_t { Form, Direct, Get };

/// What one endpoint has needed: the ways of sending that it refuses, and how many rows it lets into a reply.
/// Later runs start from it. Safe to share between threads.
class Habits {
public:
  /// Without a cache, nothing outlasts the object.
  explicit Habits(std::optional<StatisticsCache> cache);

  /// Whether it has refused a request of this kind that was no longer.
  bool refuses(Delivery delivery, size_t bytes) const;
  /// Whether it has taken one in this run that was no shorter.
  bool hasTaken(Delivery delivery, size_t bytes) const;
  void noteTaken(Delivery delivery, size_t bytes);
  void noteRefused(Delivery delivery, size_t bytes);

  bool limitsRate() const;
  void noteRateLimit();

  /// Takes note of a reply, and says whether its size could be a cap. A cap is the largest size that replies
  /// have, so a reply is whole if a larger one has just come. No earlier run is trusted for that.
  bool couldBeCap(uint64_t rows);
  /// Notes that the endpoint cut a reply at this size without saying so.
  void noteCap(uint64_t rows);
  /// Notes that a reply was whole. True if it is the second of its size, so that more are likely to follow.
  bool noteWhole(uint64_t rows);

private:
  void save() const;

  const std::optional<StatisticsCache> cache_;
  mutable std::mutex mutex_;
  /// By Delivery. Few servers take an address of more than 8 kB.
  std::array<uint64_t, 3> shortestRefused_ = {UINT64_MAX, UINT64_MAX, 7800}, longestTaken_{};
  bool limitsRate_ = false;
  uint64_t mostRows_ = 0;
  std::chrono::steady_clock::time_point timeOfMostRows_;
  /// 0 if none is known.
  uint64_t cap_ = 0;
  std::multiset<uint64_t> wholeSizes_;
};

/// A number that a person might choose as a limit: 50, 2,500, 9,999, 4,096.
bool isRoundNumber(uint64_t number);

} // namespace xrqc::stores::sparql
