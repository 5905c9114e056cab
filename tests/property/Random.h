#pragma once

#include <initializer_list>
#include <random>
#include <vector>

namespace xrqc::property {

/// A seed must mean one thing. So this uses no standard distribution, since those differ between libraries.
/// And no two arguments of a call or operands of `+` may both draw, since compilers differ in their order.
class Random {
public:
  explicit Random(unsigned seed) : engine_(seed) {}

  int below(size_t bound) { return static_cast<int>(engine_() % bound); }
  int between(int least, int most) { return least + below(most - least + 1); }
  bool percent(int chance) { return below(100) < chance; }

  template <class T>
  const T &pick(const std::vector<T> &items) {
    return items[below(items.size())];
  }
  template <class T>
  T oneOf(std::initializer_list<T> items) {
    return items.begin()[below(items.size())];
  }

private:
  std::mt19937 engine_;
};

} // namespace xrqc::property
