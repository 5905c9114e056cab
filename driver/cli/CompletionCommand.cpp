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
      for (const std::string &flag : option.flags()) {
        all.push_back(flag);
        if (!option.choices.empty())
          values +=
              "    '" + names.back() + " " + flag + "') words='" + joined(option.choices, " ") + "' ;;\n";
      }
    }
    flags += "    " + names.back() + "\\ *) [[ $current == -* ]] && words='" + joined(all, " ") + "' ;;\n";
  }
  return "_xrqc() {\n"
         "  local current=${COMP_WORDS[COMP_CWORD]} words=\n"
         "  case \"${COMP_WORDS[1]} ${COMP_WORDS[COMP_CWORD - 1]}\" in\n" +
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
    writeText("", (isZsh_ ? "autoload -Uz bashcompinit && bashcompinit\n" : "") + bashCompletion());
  }

private:
  bool isZsh_ = false;
};

const CommandRegistration
    completionRegistration({90, "completion", "Prints a script that completes commands and options",
                            "  source <(xrqc completion bash)", createCommand<CompletionCommand>});

} // namespace
} // namespace xrqc::cli
