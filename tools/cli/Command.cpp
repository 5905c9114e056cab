#include "Command.h"

#include "Console.h"

#include <algorithm>

namespace xrqc::cli {
namespace {

std::vector<CommandInfo> &registeredCommands() {
  static std::vector<CommandInfo> commands;
  return commands;
}

} // namespace

std::vector<std::string> Option::flags() const {
  if (!flag.starts_with('-'))
    return {};
  const size_t comma = flag.find(',');
  return comma == std::string::npos ? std::vector{flag}
                                    : std::vector{flag.substr(0, comma), flag.substr(comma + 1)};
}

void Option::give(const std::string &text, const std::string &place) const {
  if (text.empty() && !value.empty() && !mayBeEmpty)
    printWarning(place + (flags().empty() ? "the " + flag : flags().back()) +
                 " is empty; give it a value, or leave it out");
  take(text);
}

std::string joined(const std::vector<std::string> &words, const char *separator) {
  std::string text;
  for (const std::string &word : words)
    text += (text.empty() ? "" : separator) + word;
  return text;
}

Option switchOption(std::string flag, bool &target, std::string help) {
  return {std::move(flag), "", std::move(help), [&target](const std::string &) { target = true; }};
}

Option textOption(std::string flag, std::string value, std::string &target, std::string help) {
  return {std::move(flag), std::move(value), std::move(help),
          [&target](const std::string &text) { target = text; }};
}

Option listOption(std::string flag, std::string value, std::vector<std::string> &target, std::string help) {
  return {std::move(flag), std::move(value), std::move(help),
          [&target](const std::string &text) { target.push_back(text); }, true};
}

Option wordOption(const std::string &flag, std::vector<std::string> words, std::function<void(size_t)> take,
                  std::string help) {
  const std::string all = joined(words, "|");
  auto choose = [flag, words, all, take = std::move(take)](const std::string &word) {
    const auto found = std::find(words.begin(), words.end(), word);
    if (found == words.end())
      throw Error(Error::Kind::BadUsage, flag + " takes " + all + ", not '" + word + "'");
    take(found - words.begin());
  };
  return {flag, all, std::move(help), choose, false, std::move(words)};
}

const std::vector<CommandInfo> &allCommands() {
  return registeredCommands();
}

CommandRegistration::CommandRegistration(const CommandInfo &info) {
  std::vector<CommandInfo> &commands = registeredCommands();
  commands.insert(std::find_if(commands.begin(), commands.end(),
                               [&](const CommandInfo &other) { return other.rank > info.rank; }),
                  info);
}

} // namespace xrqc::cli
