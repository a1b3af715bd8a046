#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/reference/command-line.h"

namespace weft::cli {
namespace {

/// It needs nothing from the package bash-completion.
constexpr std::string_view kBashScript =
    R"sh(# Completes the command line of weft in bash. Made by: weft reference --completion bash

# Offers the names of files, or with -d of folders, and lets bash quote them.
_weft_paths() {
  local name
  compopt -o filenames 2>/dev/null
  while IFS= read -r name; do COMPREPLY+=("$name"); done < <(compgen "$@" -- "$word")
}

_weft() {
  local word=$2 before=$3 command= words=
  COMPREPLY=()
  ((COMP_CWORD > 1)) && command=${COMP_WORDS[1]}
  # Bash splits --on=slurm and KEY=VALUE at the sign.
  [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}
  [[ $before != -* && ($3 == = || ${COMP_WORDS[COMP_CWORD]} == =) ]] && return
  case "$command $before" in
@VALUES@    *)
      case "$command $word" in
@WORDS@      esac ;;
  esac
  [[ -z $words ]] || COMPREPLY=($(compgen -W "$words" -- "$word"))
}

complete -F _weft weft
)sh";

std::string BashAction(const OptionFacts& option) {
  if (!option.choices.empty()) return fmt::format("words='{}'", fmt::join(option.choices, " "));
  if (option.TakesScenario()) return "_weft_paths -d; _weft_paths -f -X '!*.toml'";
  if (option.TakesFolder()) return "_weft_paths -d";
  return option.TakesFile() ? "_weft_paths -f" : "return";
}

std::string BashCompletion(const CommandFacts& program) {
  const auto namesOf = [](const CommandFacts& command) {
    std::vector<std::string> names;
    names.reserve(command.options.size());
    for (const OptionFacts& option : command.options) names.push_back(option.names.back());
    return fmt::format("words='{}'", fmt::join(names, " "));
  };
  std::string values;
  std::string words;
  std::vector<std::string> commands;
  for (const CommandFacts& command : program.commands) {
    commands.push_back(command.name);
    for (const OptionFacts& option : command.options) {
      if (!option.value.empty())
        values += fmt::format("    '{} {}') {} ;;\n", command.name, option.names.back(), BashAction(option));
    }
    const bool onlyOptions = command.positionals.empty();
    words += fmt::format("        '{} {}'*) {} ;;\n", command.name, onlyOptions ? "" : "-", namesOf(command));
    if (!onlyOptions)
      words += fmt::format("        '{} '*) {} ;;\n", command.name, BashAction(command.positionals[0]));
  }
  words += fmt::format("        ' -'*) {} ;;\n        ' '*) words='{}' ;;\n", namesOf(program),
                       fmt::join(commands, " "));
  return boost::replace_first_copy(boost::replace_first_copy(std::string(kBashScript), "@VALUES@", values),
                                   "@WORDS@", words);
}

constexpr std::string_view kZshScript = R"sh(#compdef weft
# Completes the command line of weft in zsh. Made by: weft reference --completion zsh

local context state state_descr line
local -A opt_args
local -a commands=({}
)
_arguments{} \
  ':command:{{_describe command commands}}' '*::argument:->arguments' && return
[[ $state == arguments ]] && case $words[1] in
{}esac
)sh";

std::string ForZsh(const std::string& word) {
  return '\'' + boost::replace_all_copy(word, "'", R"('\'')") + '\'';
}

std::string ZshValue(const OptionFacts& option) {
  std::string action = option.TakesFile() ? "_files" : " ";
  if (option.TakesScenario()) action = "_files -g \"*.toml\"";
  if (option.TakesFolder()) action = "_files -/";
  if (!option.choices.empty()) action = fmt::format("({})", fmt::join(option.choices, " "));
  return fmt::format(":{}:{}", option.value, action);
}

/// The words for _arguments, each on a line of its own.
std::string ZshArguments(const CommandFacts& command, std::string_view indent) {
  std::string text;
  const auto add = [&](const OptionFacts& option, const std::string& word) {
    text += fmt::format(" \\\n{}{}", indent, ForZsh((option.repeats ? "*" : "") + word));
  };
  for (const OptionFacts& option : command.options) {
    const std::string help = boost::replace_all_copy(option.help, "]", "\\]");
    const bool flag = option.value.empty();
    add(option,
        fmt::format("{}{}[{}]{}", option.names.back(), flag ? "" : "=", help, flag ? "" : ZshValue(option)));
  }
  for (const OptionFacts& positional : command.positionals) add(positional, ZshValue(positional));
  return text;
}

std::string ZshCompletion(const CommandFacts& program) {
  std::string commands;
  std::string cases;
  for (const CommandFacts& command : program.commands) {
    commands += "\n  " + ForZsh(command.name + ':' + command.help);
    cases += fmt::format("  {}) _arguments{} ;;\n", command.name, ZshArguments(command, "    "));
  }
  return fmt::format(kZshScript, commands, ZshArguments(program, "  "), cases);
}

std::string ForFish(const std::string& word) {
  return '\'' + boost::replace_all_copy(boost::replace_all_copy(word, "\\", "\\\\"), "'", "\\'") + '\'';
}

std::string FishValue(const OptionFacts& option) {
  if (!option.choices.empty()) return fmt::format(" -a '{}'", fmt::join(option.choices, " "));
  if (option.TakesScenario()) return " -k -a '(__fish_complete_suffix .toml)'";
  if (option.TakesFolder()) return " -a '(__fish_complete_directories)'";
  return option.TakesFile() ? " -F" : "";
}

std::string FishLines(const CommandFacts& command, const std::string& condition) {
  const std::string start = "complete -c weft -n " + ForFish(condition);
  std::string text;
  for (const OptionFacts& option : command.options) {
    const char* takes = option.TakesFile() ? " -r" : " -x";
    text += fmt::format("{} -l {}{}{} -d {}\n", start, option.names.back().substr(2),
                        option.value.empty() ? "" : takes, FishValue(option), ForFish(option.help));
  }
  for (const OptionFacts& positional : command.positionals) text += start + FishValue(positional) + '\n';
  for (const CommandFacts& each : command.commands)
    text += fmt::format("{} -a {} -d {}\n", start, each.name, ForFish(each.help));
  return text;
}

std::string FishCompletion(const CommandFacts& program) {
  std::string text =
      "# Completes the command line of weft in fish. Made by: weft reference --completion fish\n\n"
      "complete -c weft -f\n" +
      FishLines(program, "__fish_use_subcommand");
  for (const CommandFacts& command : program.commands)
    text += FishLines(command, "__fish_seen_subcommand_from " + command.name);
  return text;
}

}  // namespace

const std::vector<std::string>& CompletedShells() {
  static const std::vector<std::string> shells{"bash", "zsh", "fish"};
  return shells;
}

std::string CompletionFor(const std::string& shell, const CommandFacts& program) {
  if (shell == "zsh") return ZshCompletion(program);
  return shell == "fish" ? FishCompletion(program) : BashCompletion(program);
}

}  // namespace weft::cli
