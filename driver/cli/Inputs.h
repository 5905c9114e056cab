#pragma once

#include "SourceArguments.h"

/// The groups of options that several commands share.
namespace xrqc::cli {

/// "-" is standard input.
std::string readQueryFile(const std::string &path);

Option rawCsvOption(bool &target);

struct LimitArguments {
  std::optional<double> seconds;
  std::optional<uint64_t> bytes;

  Options options();
  void applyTo(StopSource &stop) const;
};

class QueryArguments {
public:
  Options options();
  bool given() const { return text_ || !file_.empty(); }
  /// Prints its warnings.
  Query read(const Sources &sources, const StopSource &stop) const;

private:
  std::string file_;
  std::optional<std::string> text_;
  std::vector<std::string> parameters_;
};

/// All that it takes to make a plan.
class PlanArguments {
public:
  Options options();
  /// Also starts the clock.
  Plan compile(StopSource &stop, CompileOptions how = {}) const;

private:
  QueryArguments query_;
  SourceArguments sources_;
  LimitArguments limits_;
  std::string strategy_ = "auto";
  std::vector<std::string> disabledPasses_;
  bool printAfterAll_ = false;
};

} // namespace xrqc::cli
