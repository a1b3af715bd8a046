#include "settings/error.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

namespace weft {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`, ignoring case.
size_t EditDistance(std::string_view a, std::string_view b) {
  const auto same = [&](size_t i, size_t j) {
    return std::tolower(static_cast<unsigned char>(a[i - 1])) ==
           std::tolower(static_cast<unsigned char>(b[j - 1]));
  };
  std::vector<std::vector<size_t>> rows(3, std::vector<size_t>(b.size() + 1));
  for (size_t i = 0; i <= a.size(); ++i) {
    std::rotate(rows.begin(), rows.begin() + 2, rows.end());
    rows[0][0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      rows[0][j] =
          i == 0 ? j : std::min({rows[0][j - 1] + 1, rows[1][j] + 1, rows[1][j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        rows[0][j] = std::min(rows[0][j], rows[2][j - 2] + 1);
      }
    }
  }
  return rows[0].back();
}

}  // namespace

std::string Place::Say(std::string_view message) const {
  if (source.empty()) return std::string(message);
  if (line == 0) return fmt::format("{}: {}", source, message);
  return fmt::format("{}:{}: {}", source, line, message);
}

std::string Quoted(std::string_view text) {
  std::string out = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') out += '\\';
    if (static_cast<unsigned char>(c) < 0x20 || c == 0x7f) {
      out += fmt::format("\\u{:04X}", static_cast<int>(c));
    } else {
      out += c;
    }
  }
  return out + '"';
}

std::string Suggest(std::string_view found, const std::vector<std::string>& known) {
  constexpr size_t kLongestCompared = 64;
  constexpr size_t kMostListed = 12;
  found = found.substr(0, kLongestCompared);
  const std::string* nearest = nullptr;
  size_t best = 0;
  for (const std::string& name : known) {
    const size_t distance = EditDistance(found, std::string_view(name).substr(0, kLongestCompared));
    if (nearest == nullptr || distance < best) {
      nearest = &name;
      best = distance;
    }
  }
  if (nearest == nullptr) return "";
  const bool near = 2 * best <= std::max(found.size(), nearest->size());
  if (near) return fmt::format("; did you mean {}?", Quoted(*nearest));
  if (known.size() <= kMostListed) return fmt::format("; choose from {}", fmt::join(known, ", "));
  return fmt::format("; the nearest name is {}", Quoted(*nearest));
}

}  // namespace weft
