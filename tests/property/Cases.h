#pragma once

#include "property/Naive.h"
#include "support/Process.h"
#include "support/TemporaryFolder.h"

namespace xrqc::property {

struct Case {
  Query query;
  bool entailment;
  bool hasAnswer;
};

/// A random instance, written out as files, with random queries on it.
class Sample {
public:
  explicit Sample(unsigned seed);

  unsigned seed() const { return seed_; }
  const std::vector<Case> &cases() const { return cases_; }
  std::string xmlFolder() const { return folder_ / "xml"; }
  std::string rdfFile() const { return folder_ / "data.nt"; }
  testing::Arguments namingFlags() const;
  testing::Arguments fileFlags() const;

  /// Empty if xrqc gives the naive answer. Else a report on the smallest query found that fails alike.
  /// `mayRefuse` is a word that excuses a store failure whose message holds it.
  std::string check(const Case &checked, const testing::Arguments &flags, const std::string &mayRefuse = "");

private:
  struct Fault {
    int status;
    std::string description;
  };

  Naive &naive(bool entailment) { return entailment ? entailed_ : stated_; }
  std::optional<Fault> faultOf(const Query &query, bool entailment, const testing::Arguments &flags);
  std::string keepFiles() const;
  std::string report(const Query &query, const testing::Arguments &flags, const Fault &fault) const;

  unsigned seed_;
  Random random_;
  Instance instance_;
  Naive stated_, entailed_;
  testing::TemporaryFolder folder_;
  std::vector<Case> cases_;
};

/// One for each seed of XRQC_SEEDS=FIRST-LAST.
std::deque<Sample> &samples();

} // namespace xrqc::property
