#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>

namespace xrqc::bench {

/// SplitMix64: quick, and the same on every platform.
class Dice {
public:
  explicit Dice(uint64_t seed) : state_(seed) {}

  uint32_t below(size_t bound) { return (next() >> 32) * bound >> 32; }
  uint32_t between(uint32_t least, uint32_t most) { return least + below(most - least + 1); }
  bool oneIn(uint32_t count) { return below(count) == 0; }
  double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }
  std::string_view oneOf(std::initializer_list<std::string_view> choices) {
    return choices.begin()[below(choices.size())];
  }

private:
  uint64_t next() {
    uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  uint64_t state_;
};

} // namespace xrqc::bench
