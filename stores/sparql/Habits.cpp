#include "stores/sparql/Habits.h"

#include <nlohmann/json.hpp>

#include <bit>

namespace xrqc::stores::sparql {

bool isRoundNumber(uint64_t number) {
  auto isRound = [](uint64_t each) { return each % 100 == 0 || std::has_single_bit(each); };
  if (number < 100)
    return number >= 10 && (number % 5 == 0 || isRound(number));
  return number % 50 == 0 || isRound(number) || isRound(number + 1) || isRound(number - 1);
}

Habits::Habits(std::optional<StatisticsCache> cache) : cache_(std::move(cache)) {
  const std::optional<std::string> text = cache_ ? cache_->read() : std::nullopt;
  if (!text)
    return;
  try {
    const nlohmann::json saved = nlohmann::json::parse(*text);
    shortestRefused_ = saved.at("shortestRefused").get<decltype(shortestRefused_)>();
    limitsRate_ = saved.at("limitsRate");
    cap_ = saved.at("cap");
  } catch (const nlohmann::json::exception &) {
    // What a damaged entry held is learnt again.
  }
}

void Habits::save() const {
  if (cache_)
    cache_->write(nlohmann::json{
        {"shortestRefused", shortestRefused_},
        {"limitsRate", limitsRate_},
        {"cap", cap_}}.dump());
}

bool Habits::refuses(Delivery delivery, size_t bytes) const {
  const std::lock_guard lock(mutex_);
  return bytes >= shortestRefused_[static_cast<size_t>(delivery)];
}

bool Habits::hasTaken(Delivery delivery, size_t bytes) const {
  const std::lock_guard lock(mutex_);
  return bytes <= longestTaken_[static_cast<size_t>(delivery)];
}

void Habits::noteTaken(Delivery delivery, size_t bytes) {
  const std::lock_guard lock(mutex_);
  const auto index = static_cast<size_t>(delivery);
  longestTaken_[index] = std::max<uint64_t>(longestTaken_[index], bytes);
  if (bytes >= shortestRefused_[index]) {
    shortestRefused_[index] = 2 * bytes;
    save();
  }
}

void Habits::noteRefused(Delivery delivery, size_t bytes) {
  const std::lock_guard lock(mutex_);
  if (uint64_t &shortest = shortestRefused_[static_cast<size_t>(delivery)]; bytes < shortest) {
    shortest = bytes;
    save();
  }
}

bool Habits::limitsRate() const {
  const std::lock_guard lock(mutex_);
  return limitsRate_;
}

void Habits::noteRateLimit() {
  const std::lock_guard lock(mutex_);
  if (!std::exchange(limitsRate_, true))
    save();
}

bool Habits::couldBeCap(uint64_t rows) {
  constexpr uint64_t smallestCap = 2;
  // A server of ours runs for long, and the endpoint may get a cap meanwhile.
  constexpr std::chrono::minutes trusted(1);
  const std::lock_guard lock(mutex_);
  // A cap on bytes or on time cuts at another row each time.
  if (cap_ != 0 && rows > cap_ / 2)
    return true;
  const auto now = std::chrono::steady_clock::now();
  if (rows < smallestCap || (rows < mostRows_ && now - timeOfMostRows_ < trusted))
    return false;
  mostRows_ = rows;
  timeOfMostRows_ = now;
  return true;
}

void Habits::noteCap(uint64_t rows) {
  const std::lock_guard lock(mutex_);
  if (cap_ == 0 || rows < cap_) {
    cap_ = rows;
    save();
  }
}

bool Habits::noteWhole(uint64_t rows) {
  const std::lock_guard lock(mutex_);
  wholeSizes_.insert(rows);
  return cap_ == 0 && wholeSizes_.count(rows) == 2;
}

} // namespace xrqc::stores::sparql
