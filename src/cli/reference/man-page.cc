#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/commands.h"
#include "cli/reference/command-line.h"
#include "run/version.h"

namespace weft::cli {
namespace {

constexpr std::string_view kManPage = R"(.TH WEFT 1 "" "weft {version}" "User Commands"
.nh
.ad l
.SH NAME
weft \- simulate and compare ways to forward frames in an Ethernet fabric
.SH SYNOPSIS
{synopsis}.SH DESCRIPTION
{description}
A scenario is a TOML file that describes the topology, the forwarding scheme, the traffic and the failures.
The command
.B weft reference
prints every setting that a scenario can have.
.SH OPTIONS
{options}.SH COMMANDS
{commands}.SH EXIT STATUS
.TP
.B {done}
The command succeeded.
.TP
.B {failed}
A run failed, or another error occurred.
.TP
.B {bad}
The command line, the scenario or an input file has a mistake.
.TP
.B {interrupted}
The command was interrupted by Ctrl\-C or SIGTERM.
.SH FILES
These are in the folder where Weft is installed, such as
.I /usr
or
.IR /usr/local .
.TP
.I share/doc/weft/README.md
The start of the manual.
.TP
.I share/weft/examples
Example scenarios.
.TP
.I share/weft/scenario.schema.json
The JSON Schema of scenarios, for editors.
)";

std::string Roff(std::string text) {
  boost::replace_all(text, "\\", "\\e");
  boost::replace_all(text, "-", "\\-");
  boost::replace_all(text, "'", "\\(aq");
  return text.rfind('.', 0) == 0 ? "\\&" + text : text;
}

std::string RoffSentence(const std::string& help) {
  return Roff(help) + (help.empty() || help.back() == '.' ? "" : ".");
}

/// The option as it is typed.
std::string RoffUsage(const OptionFacts& option) {
  std::string text;
  for (const std::string& name : option.names)
    text += fmt::format(R"({}\fB{}\fR)", text.empty() ? "" : ", ", Roff(name));
  if (option.value.empty()) return text;
  if (!text.empty()) text += ' ';
  if (!option.choices.empty()) return text + Roff(fmt::to_string(fmt::join(option.choices, "|")));
  return text + fmt::format(R"(\fI{}\fR{})", Roff(option.value),
                            option.repeats && option.names.empty() ? "..." : "");
}

std::string RoffList(const std::vector<OptionFacts>& options) {
  std::string text;
  for (const OptionFacts& option : options) {
    text += fmt::format(".TP\n{}\n{}\n", RoffUsage(option), RoffSentence(option.help));
    if (option.repeats && !option.names.empty()) text += "It can be given several times.\n";
  }
  return text;
}

}  // namespace

std::string ManPage(const CommandFacts& program) {
  std::vector<std::string> synopsis;
  std::string commands;
  for (const CommandFacts& command : program.commands) {
    std::string usage = fmt::format(R"(\fB{} {}\fR [\fIOPTIONS\fR])", program.name, command.name);
    for (const OptionFacts& positional : command.positionals) usage += ' ' + RoffUsage(positional);
    synopsis.push_back(usage + '\n');
    commands += fmt::format(".SS {} {}\n{}\n{}{}", program.name, command.name, RoffSentence(command.help),
                            RoffList(command.positionals), RoffList(command.options));
  }
  return fmt::format(kManPage, fmt::arg("version", Version()),
                     fmt::arg("synopsis", fmt::to_string(fmt::join(synopsis, ".br\n"))),
                     fmt::arg("description", RoffSentence(program.help)),
                     fmt::arg("options", RoffList(program.options)), fmt::arg("commands", commands),
                     fmt::arg("done", kDone), fmt::arg("failed", kFailed), fmt::arg("bad", kBadInput),
                     fmt::arg("interrupted", kInterrupted));
}

}  // namespace weft::cli
