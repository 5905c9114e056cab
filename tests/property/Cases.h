#pragma once

#include "property/RandomQuery.h"
#include "support/Process.h"
#include "support/TemporaryFolder.h"

namespace xrqc::property {

struct Case {
  Query query;
  Features features;
  Dataset dataset;
  bool entailment;
  std::shared_ptr<Naive> naive;
  bool hasAnswer;
};

/// Where a sample has been put.
struct Stores {
  testing::Arguments flags;
  /// The cases to run there.
  std::function<bool(const Case &)> takes = [](const Case &checked) { return !checked.features.service; };
  /// The graph of an endpoint that holds the sample's merge. The endpoint has other samples' graphs too.
  std::string mergedGraph;
  std::string serviceAddress;
  /// A word that excuses a store failure whose message holds it.
  std::string mayRefuse;
};

/// A random instance, written out as files, with random queries on it.
class Sample {
public:
  explicit Sample(unsigned seed);

  unsigned seed() const { return seed_; }
  const Instance &instance() const { return instance_; }
  const std::vector<Case> &cases() const { return cases_; }
  std::string xmlFolder() const { return folder_ / "xml"; }
  std::string quadsFile() const { return folder_ / instance_.quadsFile; }
  /// The merge of all graphs, for a server's own loader.
  std::string triplesFile() const { return folder_ / "merged.nt"; }
  std::string remoteFile() const { return folder_ / "remote.nt"; }
  testing::Arguments namingFlags() const;
  testing::Arguments fileFlags() const;

  /// Empty if xrqc gives the naive answer. Else a report on the smallest query found that fails alike.
  std::string check(Case checked, const Stores &stores, const testing::Arguments &variant) const;

private:
  struct Fault {
    int status;
    std::string description;
  };

  void addCase(const Features &features, bool conjunctive);
  testing::Arguments datasetFlags(const Case &checked, const Stores &stores) const;
  std::optional<Fault> faultOf(const Case &checked, const Stores &stores,
                               const testing::Arguments &variant) const;
  std::string keepFiles() const;
  std::string report(const Fault &fault) const;

  unsigned seed_;
  Random random_;
  Instance instance_;
  Facts facts_;
  std::shared_ptr<Naive> stated_, entailed_; ///< Over the store's own dataset.
  testing::TemporaryFolder folder_;
  std::vector<Case> cases_;
};

/// One for each seed of XRQC_SEEDS=FIRST-LAST.
std::deque<Sample> &samples();

} // namespace xrqc::property
