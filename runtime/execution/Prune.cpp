#include "ir/PathGuard.h"
#include "runtime/execution/Execution.h"

namespace xrqc::runtime {
namespace {

class GuardTest {
public:
  GuardTest(const Table &rows, const ValuePool &pool) : rows_(rows), pool_(pool) {}

  bool liesInOneDocument(size_t row, const ir::Variables &variables) {
    std::optional<std::string> document;
    for (ir::VarId variable : variables) {
      if (!valueOf(row, variable).isBound())
        continue;
      const std::string_view uri = pool_.text(valueOf(row, variable), scratch_);
      const std::string_view own = uri.substr(0, uri.find('#'));
      if (!document)
        document = own;
      if (own != *document)
        return false;
    }
    return true;
  }

  bool fits(size_t row, const ir::PathGuard &guard) {
    const Value node = valueOf(row, guard.variable);
    const Value above = guard.ancestor ? valueOf(row, *guard.ancestor) : node;
    if (!node.isBound() || !above.isBound())
      return true;
    const std::optional<ir::NodeUri> uri = parse(node, scratch_);
    if (!guard.ancestor)
      return uri && ir::mayLeadTo(guard.links, nullptr, *uri);
    const std::optional<ir::NodeUri> ancestor = parse(above, ancestorScratch_);
    return uri && ancestor && ir::mayLeadTo(guard.links, &*ancestor, *uri);
  }

private:
  Value valueOf(size_t row, ir::VarId variable) const { return rows_.at(row, *rows_.columnOf(variable)); }

  std::optional<ir::NodeUri> parse(Value value, std::string &scratch) const {
    return value.kind() == ir::TermKind::Blank ? std::nullopt : ir::parseNodeUri(pool_.text(value, scratch));
  }

  const Table &rows_;
  const ValuePool &pool_;
  std::string scratch_, ancestorScratch_;
};

} // namespace

bool Execution::perform(ir::OpId id, const ir::Prune &prune, const Scope &scope, RowSink sink) {
  return run(prune.input, scope, [&](const Table &rows) {
    GuardTest test(rows, context_.pool);
    std::vector<uint32_t> kept;
    uint64_t byDocument = 0;
    for (uint32_t row = 0; row < rows.size(); ++row) {
      if (!test.liesInOneDocument(row, prune.sameDocument))
        ++byDocument;
      else if (llvm::all_of(prune.paths, [&](const ir::PathGuard &guard) { return test.fits(row, guard); }))
        kept.push_back(row);
    }
    record(id, [&](OperatorProfile &profile) {
      profile.droppedByDocument += byDocument;
      profile.droppedByPath += rows.size() - kept.size() - byDocument;
    });
    return sink(rows.select(kept));
  });
}

} // namespace xrqc::runtime
