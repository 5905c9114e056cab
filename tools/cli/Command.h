#pragma once

#include <xrqc/Xrqc.h>

namespace xrqc::cli {

struct Option {
  /// As "--name" or "-o,--output". A name without a dash is the positional argument.
  std::string flag;
  /// What help calls its value. Empty for a switch.
  std::string value;
  std::string help;
  /// Called with each value, or with nothing for a switch. A bad value is an Error.
  std::function<void(const std::string &)> take;
  bool repeatable = false;
  /// The words that it takes, if there are few.
  std::vector<std::string> choices;
  std::string group = "Options";
  /// Otherwise an empty value gets a warning: it mostly comes from a variable that is not set.
  bool mayBeEmpty = false;

  /// The spellings in `flag`; none for the positional argument.
  std::vector<std::string> flags() const;
  /// Checks the value, and calls `take`. A warning starts with `place`.
  void give(const std::string &text, const std::string &place = "") const;
};

using Options = std::vector<Option>;

Option switchOption(std::string flag, bool &target, std::string help);
Option textOption(std::string flag, std::string value, std::string &target, std::string help);
Option listOption(std::string flag, std::string value, std::vector<std::string> &target, std::string help);
/// Passes on the number of the word that is given.
Option wordOption(const std::string &flag, std::vector<std::string> words, std::function<void(size_t)> take,
                  std::string help);

/// The words name the enumerators, in their order.
template <typename Enum, typename Target>
Option enumOption(const std::string &flag, std::vector<std::string> words, Target &target, std::string help) {
  return wordOption(
      flag, std::move(words), [&target](size_t index) { target = static_cast<Enum>(index); },
      std::move(help));
}

/// A pattern such as `--xml *.xml` leaves arguments over.
inline constexpr const char *oneSourceEach = "; each --xml or --rdf takes one file or folder";

std::string joined(const std::vector<std::string> &words, const char *separator);

inline Options operator+(Options first, const Options &second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// One command of the program. Its options fill its own fields, which `run` then reads.
class Command {
public:
  virtual ~Command() = default;
  virtual Options options() = 0;
  /// A signal stops `stop`.
  virtual void run(StopSource &stop) = 0;
};

struct CommandInfo {
  /// Its place in the help.
  int rank;
  const char *name, *summary, *examples;
  std::unique_ptr<Command> (*create)();
};

/// By rank.
const std::vector<CommandInfo> &allCommands();

/// Each command's file has one of these, which adds it to `allCommands`.
struct CommandRegistration {
  explicit CommandRegistration(const CommandInfo &info);
};

template <typename Kind>
std::unique_ptr<Command> createCommand() {
  return std::make_unique<Kind>();
}

/// The chosen command, with its options set. Null after printing help or the version. Bad usage is an Error.
std::unique_ptr<Command> parseCommandLine(int count, const char *const *values);

} // namespace xrqc::cli
