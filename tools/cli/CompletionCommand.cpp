#include "Command.h"
#include "Output.h"

namespace xrqc::cli {
namespace {

/// Where it offers no word, the shell offers files.
std::string bashCompletion() {
  std::vector<std::string> names;
  std::string values, flags;
  for (const CommandInfo &info : allCommands()) {
    names.emplace_back(info.name);
    std::vector<std::string> all = {"--help"};
    for (const Option &option : info.create()->options()) {
      const std::vector<std::string> own = option.flags();
      all.insert(all.end(), own.begin(), own.end());
      // The positional argument follows the command's name.
      if (!option.choices.empty())
        values += "    '" + names.back() + " " + (own.empty() ? names.back() : own.back()) + "') words='" +
                  joined(option.choices, " ") + "' ;;\n";
    }
    flags += "    " + names.back() + "\\ *) [[ $current == -* ]] && words='" + joined(all, " ") + "' ;;\n";
  }
  return "_xrqc() {\n"
         "  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=\n"
         "  [[ $previous == '=' ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
         "  [[ $current == '=' ]] && current=\n"
         "  case \"${COMP_WORDS[1]} $previous\" in\n" +
         values + flags +
         "  esac\n"
         "  ((COMP_CWORD == 1)) && words='" +
         joined(names, " ") +
         " --help --version'\n"
         "  COMPREPLY=($(compgen -W \"$words\" -- \"$current\"))\n"
         "}\n"
         "complete -o default -F _xrqc xrqc\n";
}

class CompletionCommand : public Command {
public:
  Options options() override {
    return {enumOption<bool>("shell", {"bash", "zsh"}, isZsh_, "By default bash")};
  }

  void run(StopSource &) override {
    constexpr const char *zshPreamble = "(($+functions[compdef])) || { autoload -Uz compinit && compinit; }\n"
                                        "autoload -Uz bashcompinit && bashcompinit\n";
    writeText("", (isZsh_ ? zshPreamble : "") + bashCompletion());
  }

private:
  bool isZsh_ = false;
};

const CommandRegistration
    completionRegistration({90, "completion", "Prints a script that completes commands and options",
                            "  source <(xrqc completion bash)", createCommand<CompletionCommand>});

} // namespace
} // namespace xrqc::cli
