// Clang instantiates constexpr members at once, which LLVM 14's JSON.h does not survive as C++20: it uses a
// vector of an incomplete type. So Clang 14 and its clang-tidy are shown a std::vector that is not constexpr.
#include <string>

// What fills a vector<bool> was declared constexpr before. So it gets another name, and this calls it.
template <>
inline void std::__fill_a(_Bit_iterator first, _Bit_iterator last, const bool &value);

#pragma push_macro("_GLIBCXX20_CONSTEXPR")
#undef _GLIBCXX20_CONSTEXPR
#define _GLIBCXX20_CONSTEXPR
#define __fill_a1 fillBits
#include <vector>
#undef __fill_a1
#pragma pop_macro("_GLIBCXX20_CONSTEXPR")

template <>
inline void std::__fill_a(_Bit_iterator first, _Bit_iterator last, const bool &value) {
  fillBits(first, last, value);
}
