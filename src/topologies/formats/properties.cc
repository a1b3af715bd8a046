#include "topologies/formats/properties.h"

#include <fmt/format.h>

#include <algorithm>

#include "settings/text/words.h"

namespace weft {
namespace {

/// Without the quotes and the empty cells that a spreadsheet may have put around it.
std::string_view Bare(std::string_view text) {
  constexpr std::string_view kAround = " \t\",;";
  text = Trim(text);
  text.remove_prefix(std::min(text.find_first_not_of(kAround), text.size()));
  return text.substr(0, text.find_last_not_of(kAround) + 1);
}

}  // namespace

std::optional<std::string_view> Arguments(std::string_view text, std::string_view name) {
  const size_t open = text.find('(');
  if (open == std::string_view::npos || text.back() != ')' || !SameWord(Trim(text.substr(0, open)), name))
    return std::nullopt;
  return Trim(text.substr(open + 1, text.size() - open - 2));
}

void ForEachItem(std::string_view list, const Properties::Visit& visit) {
  size_t begin = 0;
  int depth = 0;
  for (size_t i = 0; i <= list.size() && !list.empty(); ++i) {
    const char c = i < list.size() ? list[i] : ',';
    depth += c == '(' ? 1 : (c == ')' ? -1 : 0);
    if (i < list.size() && (depth != 0 || (c != ',' && c != ';'))) continue;
    visit(Trim(list.substr(begin, i - begin)));
    begin = i + 1;
  }
}

uint64_t ParseCount(std::string_view text) {
  if (const std::optional<uint64_t> count = AsWhole(Trim(text))) return *count;
  throw std::invalid_argument(Excerpt(text) + " is not a whole number");
}

std::string_view Properties::KeyOf(std::string_view line) {
  const size_t equals = line.find('=');
  return equals == std::string_view::npos ? "" : Bare(line.substr(0, equals));
}

void Properties::Add(std::string_view text, int line) {
  constexpr size_t kMostKeys = 1000;
  const Place place{m_graph.Source(), line};
  if (m_entries.size() == kMostKeys)
    throw InputError(place, fmt::format("the file is past the limit of {} keys", kMostKeys));
  const std::string_view value = text.substr(text.find('=') + 1);
  const auto [entry, added] =
      m_entries.emplace(Lower(KeyOf(text)), Entry{Bare(value.substr(0, value.find('#'))), line});
  if (!added)
    throw InputError(place,
                     fmt::format("{} is given on line {} too", Excerpt(KeyOf(text)), entry->second.line));
}

bool Properties::Read(const std::string& key, const Visit& visit) {
  const auto found = m_entries.find(Lower(key));
  if (found == m_entries.end()) return false;
  found->second.read = true;
  try {
    visit(found->second.value);
  } catch (const std::invalid_argument& cause) {
    throw InputError(PlaceOf(key), fmt::format("{}: {}", key, cause.what()));
  }
  return true;
}

void Properties::Require(const std::string& key, const Visit& visit) {
  if (!Read(key, visit))
    throw InputError({m_graph.Source()}, fmt::format("the line with {}= is missing", key));
}

uint64_t Properties::Count(const std::string& key) {
  uint64_t count = 0;
  Require(key, [&](std::string_view value) { count = ParseCount(value); });
  return count;
}

std::vector<bool> Properties::Members(const std::string& key) {
  std::vector<bool> members(m_graph.nodes.size());
  Require(key, [&](std::string_view value) {
    const std::optional<std::string_view> range = Arguments(value, "incl_range");
    const std::optional<std::string_view> list = range ? range : Arguments(value, "set");
    if (!list) throw std::invalid_argument("expected set(0,1,2) or incl_range(0,2), found " + Excerpt(value));
    std::vector<NodeId> ids;
    ForEachItem(*list, [&](std::string_view item) { ids.push_back(m_graph.Numbered(ParseCount(item))); });
    if (range && (ids.size() != 2 || ids[0] > ids[1]))
      throw std::invalid_argument("a range needs its lowest node and then its highest");
    if (range) std::fill(members.begin() + ids[0], members.begin() + ids[1], true);
    for (const NodeId id : ids) members[id] = true;
  });
  return members;
}

Place Properties::PlaceOf(const std::string& key) const {
  return {m_graph.Source(), m_entries.at(Lower(key)).line};
}

void Properties::WarnOfUnread() {
  for (const auto& [key, entry] : m_entries) {
    if (!entry.read) m_graph.Warn("key " + key, entry.line, Excerpt(key) + " is not used");
  }
}

void Properties::AssignRoles(const std::string& serverKey, const std::string& torKey,
                             const std::string& switchKey) {
  const std::vector<bool> servers = Members(serverKey);
  const std::vector<bool> tors = Members(torKey);
  const std::vector<bool> switches = Members(switchKey);
  const bool same = servers == tors;
  for (size_t i = 0; i < servers.size(); ++i) {
    if (servers[i] && (switches[i] || (tors[i] && !same)))
      throw InputError(PlaceOf(serverKey), fmt::format("node {} is both a server and a switch", i));
    if (!servers[i] && !tors[i] && !switches[i])
      throw InputError(PlaceOf(switchKey), fmt::format("node {} is neither a server nor a switch", i));
    m_graph.nodes[i].isHost = servers[i] && !tors[i];
    m_graph.nodes[i].takesHosts = tors[i];
  }
}

}  // namespace weft
