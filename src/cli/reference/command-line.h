#pragma once

// The command line as its parser declares it, and the texts that are made from that.

#include <string>
#include <vector>

namespace weft::cli {

struct OptionFacts {
  std::vector<std::string> names;  ///< with their dashes, the long one last; none for a positional argument
  std::string value;               ///< what the help calls its value, such as DIR; empty for a flag
  std::vector<std::string> choices;
  std::string help;
  bool repeats = false;

  bool TakesFolder() const { return value == "DIR"; }
  bool TakesScenario() const { return value == "SCENARIO"; }
  bool TakesFile() const { return value == "FILE"; }
};

struct CommandFacts {
  std::string name;
  std::string help;
  std::vector<OptionFacts> options;
  std::vector<OptionFacts> positionals;
  std::vector<CommandFacts> commands;  ///< without the hidden ones
};

CommandFacts DescribeCommandLine();

/// weft(1), in roff.
std::string ManPage(const CommandFacts& program);

const std::vector<std::string>& CompletedShells();
/// The script that completes the command line in one of those shells.
std::string CompletionFor(const std::string& shell, const CommandFacts& program);

}  // namespace weft::cli
