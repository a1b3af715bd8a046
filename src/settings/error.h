#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace weft {

/// Where a piece of input was written: a file and a line, or a command-line argument.
struct Place {
  std::string source;
  int line = 0;  ///< 0 where the source has no lines

  /// "source:line: message", leaving out what is not known.
  std::string Say(std::string_view message) const;
};

/// Input that its author must correct. The program exits with status 2.
class InputError : public std::runtime_error {
 public:
  InputError(const Place& place, std::string_view message) : std::runtime_error(place.Say(message)) {}
};

/// Returns what `step` does, and turns a std::invalid_argument from it into an InputError at `place`.
template <class Step>
auto Blaming(const Place& place, Step step) {
  try {
    return step();
  } catch (const std::invalid_argument& cause) {
    throw InputError(place, cause.what());
  }
}

/// Remarks about input that is valid but probably not what was meant.
using Warnings = std::vector<std::string>;

/// Text in double quotes, escaped as a TOML string, so that it is safe in a file and on a terminal.
std::string Quoted(std::string_view text);

/// The end of a message about an unknown name: the nearest known one, and all of them if they are few.
std::string Suggest(std::string_view found, const std::vector<std::string>& known);

}  // namespace weft
