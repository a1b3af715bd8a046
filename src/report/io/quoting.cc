#include "report/io/quoting.h"

#include <algorithm>
#include <cctype>
#include <cerrno>

namespace weft {

std::string HtmlText(std::string_view text) {
  std::string html;
  for (const char c : text) {
    if (c == '&' || c == '<' || c == '>' || c == '"') {
      html += "&#" + std::to_string(c) + ";";
    } else {
      html += c;
    }
  }
  return html;
}

std::string ShellCommand(const std::vector<std::string>& words) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '-' || c == '_' || c == '.' || c == '/';
  };
  std::string command;
  for (const std::string& word : words) {
    if (!command.empty()) command += ' ';
    if (!word.empty() && std::all_of(word.begin(), word.end(), plain)) {
      command += word;
      continue;
    }
    command += '\'';
    for (const char c : word) command += c == '\'' ? "'\\''" : std::string(1, c);
    command += '\'';
  }
  return command;
}

std::string OwnCommand(std::vector<std::string> words) {
  words.insert(words.begin(), program_invocation_short_name);
  return ShellCommand(words);
}

std::string GnuplotString(std::string_view text) {
  std::string quoted = "'";
  for (const char c : text) quoted.append(c == '\'' ? 2 : 1, static_cast<unsigned char>(c) < ' ' ? ' ' : c);
  return quoted + "'";
}

}  // namespace weft
