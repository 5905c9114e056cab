#include "passes/Strategy.h"

namespace xrqc::passes {

llvm::ArrayRef<Strategy> allStrategies() {
  using enum Strategy::Direction;
  using enum ir::Access;
  static constexpr Strategy strategies[] = {
      {},
      {"independent", Independent},
      {"xml-rdf", XmlFirst, ByValue},
      {"xml-rdf-data", XmlFirst, ByData},
      {"rdf-xml-uri", RdfFirst, ByValue},
      {"rdf-xml-xpath", RdfFirst, ByPath},
      {"rdf-xml-data", RdfFirst, ByData},
      {"rdf-xml-uri-each", RdfFirst, ByValue, true},
      {"rdf-xml-xpath-each", RdfFirst, ByPath, true},
      {"rdf-xml-uri-pr", RdfFirst, ByValue, false, true},
      {"rdf-xml-xpath-pr", RdfFirst, ByPath, false, true},
      {"rdf-xml-data-pr", RdfFirst, ByData, false, true},
      {"rdf-xml-uri-each-pr", RdfFirst, ByValue, true, true},
      {"rdf-xml-xpath-each-pr", RdfFirst, ByPath, true, true},
  };
  return strategies;
}

std::optional<Strategy> findStrategy(std::string_view name) {
  for (const Strategy &strategy : allStrategies())
    if (strategy.name == name)
      return strategy;
  return std::nullopt;
}

} // namespace xrqc::passes
