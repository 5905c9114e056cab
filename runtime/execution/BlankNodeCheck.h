#pragma once

#include "ir/Plan.h"
#include "runtime/execution/CommonBlankNodes.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>

#include <mutex>

namespace xrqc::runtime {

/// A standard endpoint's blank node labels last one reply, so nobody can tell whether nodes of two replies
/// are the same. This fails a run that would have to, because CommonBlankNodes could not help. Safe to share
/// between threads.
class BlankNodeCheck {
public:
  BlankNodeCheck(const ir::Plan &plan, CommonBlankNodes &common) : plan_(plan), common_(common) {}

  /// Takes note of the scopes of a fetch's blank nodes.
  void noteReply(const Table &rows);
  /// Fails if a variable now holds blank nodes of two replies.
  void checkColumns(const Table &rows);
  /// Fails if the variables, which one expression reads, hold blank nodes of two replies between them.
  void checkCompared(const ir::Variables &variables);
  /// Fails if a key is a blank node of a reply, which cannot be sent back.
  void checkKeys(const Table &keys);

  bool spansReplies(const ir::Variables &variables);

private:
  void forEachReplyNode(const Table &rows, llvm::function_ref<void(ir::VarId, TagId)> visit);
  [[noreturn]] void fail(ir::VarId variable) const;

  const ir::Plan &plan_;
  CommonBlankNodes &common_;
  std::mutex mutex_;
  llvm::DenseSet<TagId> replies_;
  llvm::DenseMap<ir::VarId, TagId> replyOf_;
};

} // namespace xrqc::runtime
