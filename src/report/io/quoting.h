#pragma once

// A user's text, made safe for each language that it is written into.

#include <string>
#include <string_view>
#include <vector>

namespace weft {

/// For the content of an element, or an attribute in double quotes.
std::string HtmlText(std::string_view text);

/// The words as a command of the POSIX shell, each quoted if it needs to be.
std::string ShellCommand(const std::vector<std::string>& words);

/// The same, after the name of this program, which may be a user's own.
std::string OwnCommand(std::vector<std::string> words);

/// A string on one line, in which gnuplot runs no backticks and expands no macros.
std::string GnuplotString(std::string_view text);

/// The characters in UTF-8 text.
size_t CharacterCount(std::string_view text);

}  // namespace weft
