#include "runtime/execution/BlankNodeCheck.h"

#include "ir/Error.h"

namespace xrqc::runtime {

void BlankNodeCheck::noteReply(const Table &rows) {
  const std::lock_guard lock(mutex_);
  for (size_t column = 0; column < rows.width(); ++column)
    for (Value value : rows.column(column))
      if (value.kind() == ir::TermKind::Blank)
        replies_.insert(value.tag());
}

void BlankNodeCheck::forEachReplyNode(const Table &rows, llvm::function_ref<void(ir::VarId, TagId)> visit) {
  const std::lock_guard lock(mutex_);
  if (replies_.empty())
    return;
  for (size_t column = 0; column < rows.width(); ++column)
    for (Value value : rows.column(column))
      if (value.kind() == ir::TermKind::Blank && replies_.contains(value.tag()))
        visit(rows.variables()[column], value.tag());
}

void BlankNodeCheck::checkColumns(const Table &rows) {
  forEachReplyNode(rows, [&](ir::VarId variable, TagId reply) {
    if (replyOf_.try_emplace(variable, reply).first->second != reply)
      fail(variable);
  });
}

void BlankNodeCheck::checkKeys(const Table &keys) {
  forEachReplyNode(keys, [&](ir::VarId variable, TagId) { fail(variable); });
}

bool BlankNodeCheck::spansReplies(const ir::Variables &variables) {
  const std::lock_guard lock(mutex_);
  llvm::SmallDenseSet<TagId> replies;
  for (ir::VarId variable : variables)
    if (auto found = replyOf_.find(variable); found != replyOf_.end())
      replies.insert(found->second);
  return replies.size() > 1;
}

void BlankNodeCheck::checkCompared(const ir::Variables &variables) {
  if (spansReplies(variables))
    fail(variables.front());
}

void BlankNodeCheck::fail(ir::VarId variable) const {
  const std::string cause = common_.failure();
  throw ir::Error(
      ir::Fault::Store,
      "?" + plan_[variable].name +
          " holds blank nodes that would have to be compared across several of the endpoint's replies, "
          "and their labels last only one. Write the patterns that share it side by side, so that they "
          "go out as one query, or query the RDF from files" +
          (cause.empty() ? "" : ". Asking for all of them at once failed: " + cause));
}

} // namespace xrqc::runtime
