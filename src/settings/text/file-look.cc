#include "settings/text/file-look.h"

#include <algorithm>
#include <vector>

#include "settings/text/text-table.h"
#include "settings/text/words.h"

namespace weft {
namespace {

struct FileLook {
  FileRole role = FileRole::Other;
  std::string_view name;
};

using FirstRows = std::vector<std::vector<std::string>>;

FirstRows FirstRowsOf(std::string_view text) {
  constexpr size_t kMostRows = 1000;
  FirstRows rows;
  try {
    for (TextTable table(text, ""); rows.size() < kMostRows && table.Next();) {
      const TextTable::Row& words = table.Words();
      if (!words.empty()) rows.emplace_back(words.begin(), words.end());
    }
  } catch (const std::invalid_argument&) {
    return rows;  // Those before the fault are enough to judge by.
  }
  return rows;
}

/// The formats that have words of their own.
FileLook LookOfKeywords(std::string_view text) {
  const auto has = [&](std::string_view word) { return text.find(word) != std::string_view::npos; };
  std::string lines;  // each begins with a line end, and has no spaces
  for (const char c : "\n" + std::string(text)) {
    if (c != ' ' && c != '\t') lines += c;
  }
  const auto begins = [&](const std::string& start) { return lines.find('\n' + start) != std::string::npos; };
  const std::string_view start = Trim(lines);
  if (has("<graphml")) return {FileRole::Topology, "a topology in GraphML"};
  if (StartsWith(start, "<")) return {FileRole::Other, "XML or HTML"};
  if (begins("[topology]") || begins("[[traffic]]") || begins("topology={"))
    return {FileRole::Scenario, "a scenario"};
  if (StartsWith(start, "{") || StartsWith(start, "[\n") || StartsWith(start, "[{") ||
      StartsWith(start, "[\""))
    return {FileRole::Other, "JSON"};
  if (begins("graph[") || begins("graph\n[")) return {FileRole::Topology, "a topology in GML"};
  if ((begins("graph") || begins("digraph") || begins("strict")) && has("{"))
    return {FileRole::Topology, "a topology in DOT"};
  if (begins("|V|=")) return {FileRole::Topology, "a topology of NetBench"};
  if (begins("num_nodes=")) return {FileRole::Topology, "a topology of basic-sim"};
  if (begins("Nodes") && begins("Tiers")) return {FileRole::Topology, "a topology of htsim"};
  if (begins("Nodes") && begins("Connections")) return {FileRole::FlowList, "a flow list of htsim"};
  return {};
}

bool AllNumbers(const std::vector<std::string>& row) {
  return std::all_of(row.begin(), row.end(),
                     [](const std::string& word) { return AsReal(word).has_value(); });
}

FileLook LookOfHeader(const std::vector<std::string>& row) {
  const auto has = [&](std::initializer_list<std::string_view> names) {
    return std::any_of(row.begin(), row.end(),
                       [&](const std::string& cell) { return Heading(cell).Is(names); });
  };
  if (has({"cdf"}) && has({"size", "flowsize", "bytes"})) return {FileRole::SizeTable, "a size table"};
  if (!has({"src", "source"}) || !has({"dst", "destination", "target"})) return {};
  if (has({"size", "flowsize", "bytes", "start", "starttime"})) return {FileRole::FlowList, "a flow list"};
  return {FileRole::Topology, "a list of links"};
}

FileLook LookOfRows(const FirstRows& rows) {
  const auto most = [&](auto test) {
    return 3 * static_cast<size_t>(std::count_if(rows.begin(), rows.end(), test)) > 2 * rows.size();
  };
  const auto rated = [](const auto& row) {
    return row.size() >= 5 && AsWhole(row[0]) && Lower(row[2]).find("bps") != std::string::npos;
  };
  if (AllNumbers(rows[0]) && std::any_of(rows.begin(), rows.end(), rated))
    return {FileRole::Topology, "a topology of HPCC"};
  if (rows.size() > 1 && rows[0].size() == 1 && AllNumbers(rows[0]) && rows[1].size() >= 5 &&
      AllNumbers(rows[1]))
    return {FileRole::FlowList, "a flow list of HPCC"};
  if (most([](const auto& row) { return row.size() == 5 && AllNumbers(row); }) && rows[0][0] == "0")
    return {FileRole::FlowList, "a flow list of basic-sim"};
  if (most([](const auto& row) { return row.size() <= 3 && AllNumbers(row); })) {
    const bool cumulative =
        rows.back().size() > 1 && (AsReal(rows.back().back()) == 1.0 || AsReal(rows.back().back()) == 100.0);
    if (cumulative) return {FileRole::SizeTable, "a size table"};
    return {};
  }
  const auto logged = [](const auto& row) {
    return row.size() > 1 && std::any_of(row.begin(), row.end(), [](const std::string& word) {
             return std::count(word.begin(), word.end(), ':') >= 2 ||
                    IsOneOf(word, {"INFO", "DEBUG", "WARN", "ERROR"});
           });
  };
  if (most(logged)) return {FileRole::Other, "a log"};
  const auto named = [](const std::string& word) {
    return !word.empty() && !IsDigit(word[0]) && IsDigit(word.back());
  };
  if (most([&](const auto& row) {
        return row.size() > 1 && row.size() < 5 && named(row[0]) && named(row[1]) &&
               (row.size() == 2 || !AsReal(row[2]));
      }))
    return {FileRole::Topology, "a list of links"};
  const auto wordy = [](const auto& row) {
    size_t spaces = row.size() - 1;
    size_t digits = 0;
    for (const std::string& word : row) {
      spaces += std::count(word.begin(), word.end(), ' ');
      digits += std::count_if(word.begin(), word.end(), IsDigit);
    }
    return spaces >= 5 && digits < spaces;
  };
  return most(wordy) ? FileLook{FileRole::Other, "prose"} : FileLook{};
}

}  // namespace

std::string WhatItLooksLike(std::string_view text, FileRole wanted) {
  constexpr size_t kLongestRead = 1 << 16;
  text = text.substr(0, kLongestRead);
  FileLook look = LookOfKeywords(text);
  const FirstRows rows = look.name.empty() ? FirstRowsOf(text) : FirstRows();
  if (!rows.empty()) look = LookOfHeader(rows[0]);
  if (!rows.empty() && look.name.empty()) look = LookOfRows(rows);
  return look.name.empty() || look.role == wanted ? "" : "; the file looks like " + std::string(look.name);
}

}  // namespace weft
