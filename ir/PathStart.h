#pragma once

#include "ir/Operators.h"

namespace xrqc::ir {

/// The end from which a Closure is walked, a frontier at a time. With `Anywhere`, all its steps are fetched
/// at once.
enum class PathStart : uint8_t { Anywhere, Subject, Object };

/// A constant end, else one that has keys; the subject if both are alike. The planner prepares the step for
/// the frontiers that the runtime may send, so both ask here.
inline PathStart startOf(const Closure &closure, const Variables &keyed) {
  auto rank = [&](const TermOrVariable &end) {
    const auto *variable = std::get_if<VarId>(&end);
    return !variable ? 2 : keyed.contains(*variable) ? 1 : 0;
  };
  const int subject = rank(closure.subject), object = rank(closure.object);
  if (subject + object == 0)
    return PathStart::Anywhere;
  return subject >= object ? PathStart::Subject : PathStart::Object;
}

} // namespace xrqc::ir
