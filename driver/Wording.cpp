#include "messages/Wording.h"

#include "ir/Wording.h"

namespace xrqc::driver {

std::string nearMiss(const std::string &word, const std::vector<std::string> &candidates) {
  const std::string advice = ir::suggest(word, candidates);
  return advice.empty() ? "" : "; " + advice;
}

} // namespace xrqc::driver
