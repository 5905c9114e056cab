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
  const std::string &file() const { return file_; }
  /// Prints its warnings.
  Query read(const Sources &sources, const StopSource &stop, QueryOptions options = {}) const;

private:
  std::string file_;
  std::optional<std::string> text_;
  std::vector<std::string> parameters_;
};

/// The file that a command is going to write.
struct Destination {
  std::string path;
  /// Or else the plan.
  bool takesAnswer = false;
};

/// All that it takes to make a plan.
class PlanArguments {
public:
  Options options();
  /// Also starts the clock.
  Plan compile(StopSource &stop, CompileOptions how = {}, const Destination &output = {});
  /// Those of the plan.
  const Sources &sources() const { return opened_; }

private:
  QueryArguments query_;
  SourceArguments sources_;
  Sources opened_;
  LimitArguments limits_;
  std::string strategy_ = "auto";
  std::vector<std::string> disabledPasses_;
  bool printAfterAll_ = false;
};

} // namespace xrqc::cli
