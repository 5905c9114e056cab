#pragma once

#include "ir/Operators.h"

namespace xrqc::passes {

/// The direction and mechanism of the joins between the XML and the RDF side.
struct Strategy {
  enum class Direction : uint8_t { ByCost, Independent, XmlFirst, RdfFirst };

  std::string_view name = "auto";
  Direction direction = Direction::ByCost;
  ir::Access access = ir::Access::ByValue;
  bool queryPerTuple = false;
  bool prunes = false;

  bool isAuto() const { return direction == Direction::ByCost; }
};

/// `auto`, then the thirteen fixed ones.
llvm::ArrayRef<Strategy> allStrategies();
std::optional<Strategy> findStrategy(std::string_view name);

} // namespace xrqc::passes
