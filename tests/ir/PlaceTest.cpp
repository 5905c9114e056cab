#include "ir/Place.h"

#include <gtest/gtest.h>

#include <algorithm>

namespace xrqc::ir {
namespace {

std::string placeText(std::string_view document, const std::vector<uint64_t> &ranks,
                      std::string_view attribute = {}) {
  std::string text;
  appendPlace(text, document, ranks, attribute);
  return text;
}

TEST(Places, SortByDocumentAndThenInDocumentOrder) {
  const std::vector<std::string> places = {placeText("d", {}),       placeText("d", {9}),
                                           placeText("d", {9}, "b"), placeText("d", {9}, "xml:a"),
                                           placeText("d", {9}, "é"), placeText("d", {9, 1}),
                                           placeText("d", {10}),     placeText("d", {~0ULL}),
                                           placeText("d!", {}),      placeText("dé", {1})};
  EXPECT_EQ(std::adjacent_find(places.begin(), places.end(), std::greater_equal<>()), places.end());
}

} // namespace
} // namespace xrqc::ir
