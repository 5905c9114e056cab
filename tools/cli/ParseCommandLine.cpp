#include "Command.h"
#include "messages/Wording.h"

#include <CLI/CLI.hpp>

namespace xrqc::cli {
namespace {

void declareOption(CLI::App &command, const Option &option) {
  CLI::Option *declared = nullptr;
  if (option.value.empty()) {
    declared = command.add_flag_callback(
        option.flag, [take = option.take] { take(""); }, option.help);
  } else {
    const CLI::callback_t takeAll = [option](const CLI::results_t &values) {
      for (const std::string &value : values)
        option.give(value);
      return true;
    };
    declared = command.add_option(option.flag, takeAll, option.help)->option_text(option.value);
  }
  if (option.repeatable)
    declared->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  declared->group(option.group);
}

/// As CLI11 takes them. After "--name=" it would read the next argument as the value, so that is split.
std::vector<std::string> reversedArguments(int count, const char *const *values) {
  std::vector<std::string> arguments;
  for (int index = count - 1; index > 0; --index) {
    const std::string_view argument = values[index];
    const bool lacksValue = argument.starts_with("--") && argument.find('=') == argument.size() - 1;
    if (lacksValue)
      arguments.emplace_back();
    arguments.emplace_back(argument.substr(0, argument.size() - lacksValue));
  }
  return arguments;
}

/// Of the first argument that no option took.
std::string describeExtra(const std::string &argument, Command *command) {
  std::vector<std::string> known;
  if (!command && !argument.starts_with('-')) {
    for (const CommandInfo &info : allCommands())
      known.emplace_back(info.name);
    return "there is no command '" + argument + "'" + driver::nearMiss(argument, known);
  }
  for (const Option &option : command ? command->options() : Options())
    std::ranges::copy(option.flags(), std::back_inserter(known));
  if (const std::string flag = argument.substr(0, argument.find('=')); flag.starts_with('-'))
    return "there is no option '" + flag + "'" + driver::nearMiss(flag, known);
  return "the argument '" + argument + "' is one too many" +
         (std::ranges::count(known, "--xml") > 0 ? oneSourceEach : "");
}

} // namespace

std::unique_ptr<Command> parseCommandLine(int count, const char *const *values) {
  if (count > 1 && std::string_view(values[1]) == "help") {
    const std::array<const char *, 3> rewritten = {values[0], count > 2 ? values[2] : "--help", "--help"};
    if (std::string_view(rewritten[1]) != "help")
      return parseCommandLine(rewritten.size(), rewritten.data());
  }
  CLI::App app("xrqc answers one query across XML documents and the RDF that annotates their nodes.", "xrqc");
  app.set_version_flag("--version", "xrqc " + std::string(version()));
  app.require_subcommand(0, 1);
  app.footer("'xrqc COMMAND --help' gives a command's options, with examples.\n");
  std::unique_ptr<Command> chosen;
  for (const CommandInfo &info : allCommands()) {
    CLI::App &command = *app.add_subcommand(info.name, info.summary);
    command.footer(std::string("Examples:\n") + info.examples + "\n");
    if (count < 2 || std::string_view(values[1]) != info.name)
      continue;
    chosen = info.create();
    for (const Option &option : chosen->options())
      declareOption(command, option);
  }
  try {
    app.parse(reversedArguments(count, values));
  } catch (const CLI::Success &request) {
    app.exit(request);
    return nullptr;
  } catch (const CLI::ParseError &error) {
    const std::vector<std::string> extras = app.remaining(true);
    const bool hasExtra = dynamic_cast<const CLI::ExtrasError *>(&error) && !extras.empty();
    const std::string cause = hasExtra ? describeExtra(extras.front(), chosen.get()) : error.what();
    const std::string help = "; see 'xrqc " + (chosen ? values[1] + std::string(" ") : "") + "--help'";
    throw Error(Error::Kind::BadUsage, cause + (cause.ends_with('?') ? "" : help));
  }
  if (!chosen)
    throw Error(Error::Kind::BadUsage, "no command is given\n" + app.help());
  return chosen;
}

} // namespace xrqc::cli
