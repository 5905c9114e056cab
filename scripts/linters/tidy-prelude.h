// Clang instantiates constexpr members at once, which LLVM 14's JSON.h does not survive as C++20: it uses a
// vector of an incomplete type. So clang-tidy sees a std::vector that is not constexpr.
#include <string>

#pragma push_macro("_GLIBCXX20_CONSTEXPR")
#undef _GLIBCXX20_CONSTEXPR
#define _GLIBCXX20_CONSTEXPR
// This one was declared constexpr before.
#define __fill_a1 fillBits
#include <vector>
#undef __fill_a1
#pragma pop_macro("_GLIBCXX20_CONSTEXPR")
