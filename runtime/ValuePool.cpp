#include "runtime/ValuePool.h"

#include "ir/Error.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/CachedHashString.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/Support/Allocator.h>
#include <llvm/Support/xxhash.h>

#include <mutex>

namespace xrqc::runtime {

/// Numbers strings from 0, and keeps them at fixed addresses.
class StringTable {
public:
  uint64_t intern(llvm::StringRef text) {
    if (text.size() > std::numeric_limits<uint32_t>::max())
      throw ir::Error(ir::Fault::Data, "a value is longer than the limit of 4 GiB");
    const auto hash = static_cast<uint32_t>(llvm::xxHash64(text));
    const std::lock_guard lock(mutex_);
    if (auto found = numbers_.find({text, hash}); found != numbers_.end())
      return found->second;
    texts_.push_back(text.copy(storage_));
    return numbers_[{texts_.back(), hash}] = texts_.size() - 1;
  }

  /// A number whose text is empty, and which `intern` never gives.
  uint64_t reserve() {
    const std::lock_guard lock(mutex_);
    texts_.emplace_back();
    return texts_.size() - 1;
  }

  std::string_view text(uint64_t number) const {
    const std::lock_guard lock(mutex_);
    return texts_[number];
  }

  uint64_t bytes() const {
    const std::lock_guard lock(mutex_);
    return storage_.getBytesAllocated() + numbers_.getMemorySize() +
           texts_.capacity() * sizeof(llvm::StringRef);
  }

private:
  mutable std::mutex mutex_;
  llvm::BumpPtrAllocator storage_;
  llvm::DenseMap<llvm::CachedHashStringRef, uint64_t> numbers_;
  std::vector<llvm::StringRef> texts_;
};

namespace {

TagId checkedTag(uint64_t number) {
  if (number >> Value::tagBits)
    throw ir::Error(ir::Fault::Data, "the data has more than 16 million languages and datatypes");
  return static_cast<TagId>(number);
}

} // namespace

struct ValuePool::State {
  const StoredStrings *stored = nullptr;
  StringId firstOwnString = 0;
  StringTable strings, tags;
};

ValuePool::ValuePool(const StoredStrings *stored) : state_(std::make_unique<State>()) {
  state_->tags.intern("");
  if (stored) {
    state_->stored = stored;
    state_->firstOwnString = stored->stringLimit();
    for (const std::string &tag : stored->tags())
      state_->tags.intern(tag);
  }
  xmlLiteralTag_ = internTag(ir::vocabulary::rdfXmlLiteral);
}

ValuePool::~ValuePool() = default;

StringId ValuePool::internString(std::string_view text) {
  if (state_->stored)
    if (std::optional<StringId> id = state_->stored->find(text))
      return *id;
  return state_->firstOwnString + state_->strings.intern(text);
}

TagId ValuePool::internTag(std::string_view tag) {
  if (tag.empty() || tag == ir::vocabulary::xsdString)
    return 0;
  return checkedTag(tag.starts_with('@') ? state_->tags.intern(llvm::StringRef(tag).lower())
                                         : state_->tags.intern(tag));
}

TagId ValuePool::newBlankScope() {
  return checkedTag(state_->tags.reserve());
}

Value ValuePool::intern(ir::TermKind kind, std::string_view text, std::string_view tag) {
  return kind == ir::TermKind::Unbound ? Value() : Value(kind, internString(text), internTag(tag));
}

std::string_view ValuePool::text(Value value, std::string &scratch) const {
  if (!value.isBound())
    return {};
  if (value.string() < state_->firstOwnString)
    return state_->stored->text(value.string(), scratch);
  return state_->strings.text(value.string() - state_->firstOwnString);
}

std::string_view ValuePool::tag(Value value) const {
  return value.tag() == 0 ? std::string_view() : state_->tags.text(value.tag());
}

uint64_t ValuePool::ownBytes() const {
  return state_->strings.bytes();
}

ir::Term ValuePool::term(Value value) const {
  if (value.kind() == ir::TermKind::Blank)
    return {value.kind(),
            "b" + std::to_string(value.string()) + (value.tag() ? "s" + std::to_string(value.tag()) : ""),
            {}};
  std::string scratch;
  return {value.kind(), std::string(text(value, scratch)), std::string(tag(value))};
}

} // namespace xrqc::runtime
