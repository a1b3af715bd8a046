#include "report/io/quoting.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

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
  std::string plain(text);
  std::replace_if(
      plain.begin(), plain.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
  // These two are text in UTF-8, but not in XML.
  for (const char* banned : {"\uFFFE", "\uFFFF"}) boost::replace_all(plain, banned, "\uFFFD");
  if (plain.find_first_of("'\"\\") == std::string::npos) return "'" + plain + "'";
  // Between single quotes, gnuplot misreads an apostrophe at the start, and two in a row.
  std::string quoted = "\"";
  for (const char c : plain) {
    if (c == '\\' || c == '`' || c == '@') {
      quoted += fmt::format("\\{:o}", static_cast<int>(c));
    } else {
      quoted += c == '"' ? "\\\"" : std::string(1, c);
    }
  }
  return quoted + '"';
}

size_t CharacterCount(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](unsigned char c) { return (c & 0xc0) != 0x80; });
}

}  // namespace weft
