#pragma once

#include "ir/Term.h"

#include <vector>

namespace xrqc::engine {

struct StoreData;

/// The predicates that an instance uses, and their objects, for telling users what they may have meant.
class Predicates {
public:
  Predicates(const StoreData &data, bool entailed) : data_(data), entailed_(entailed) {}

  std::vector<std::string> all() const;
  bool has(const ir::Term &predicate) const;
  bool hasObject(const ir::Term &predicate, const ir::Term &object) const;
  /// At most `most` distinct ones of the stated triples, and as many of the entailed.
  std::vector<ir::Term> objectsOf(const ir::Term &predicate, size_t most) const;

private:
  const StoreData &data_;
  bool entailed_;
};

} // namespace xrqc::engine
