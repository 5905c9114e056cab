#include "backends/xquery/Departures.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::backends::xquery {
namespace {

struct Processor {
  /// The dialect that is written for it alone. Standard if there is none.
  ir::XmlDialect dialect;
  /// Whether it runs the queries that open files.
  bool opensFiles;
  std::vector<Departure> departures;
};

const std::vector<Processor> &processors() {
  using enum Departure;
  static const std::vector<Processor> table = {
      // Saxon-HE 9.9
      {ir::XmlDialect::Standard, true, {}},
      {ir::XmlDialect::BaseX9, true, {MisreadsAttributesBelow, MergesBranches}},
      // Measured on 9.7, and assumed of the later versions.
      {ir::XmlDialect::BaseX10, true, {MisreadsAttributesBelow, MergesBranches}},
      {ir::XmlDialect::Exist,
       false,
       {MisreadsAttributesBelow, MisreadsPathPredicates, MisreadsSelfTests, CountsAcrossParents, SplitsTexts,
        ReadsInstructionsAsText, ComparesCodeUnits}},
  };
  return table;
}

} // namespace

bool mustAvoid(const Target &target, Departure departure) {
  return llvm::any_of(processors(), [&](const Processor &processor) {
    const bool mayRun = target.dialect == ir::XmlDialect::Standard
                            ? target.files.empty() || processor.opensFiles
                            : target.dialect == processor.dialect;
    return mayRun && llvm::is_contained(processor.departures, departure);
  });
}

} // namespace xrqc::backends::xquery
