#pragma once

#include <functional>
#include <map>

#include "topologies/formats/listed-graph.h"

namespace weft {

/// The "key=value" lines with which NetBench and basic-sim describe a topology. Faults throw InputError.
class Properties {
 public:
  using Visit = std::function<void(std::string_view)>;

  explicit Properties(ListedGraph& graph) : m_graph(graph) {}

  /// The key of a line, or nothing if it has none.
  static std::string_view KeyOf(std::string_view line);
  void Add(std::string_view text, int line);

  /// Calls `visit` with the value of the key, if it is there, and blames its line for std::invalid_argument.
  bool Read(const std::string& key, const Visit& visit);
  void Require(const std::string& key, const Visit& visit);
  uint64_t Count(const std::string& key);
  /// For each node, whether it is in the "set(0,1)" or "incl_range(0,1)" of the key.
  std::vector<bool> Members(const std::string& key);
  /// Of a key that has been read.
  Place PlaceOf(const std::string& key) const;
  void WarnOfUnread();

  /// Makes the servers hosts. If they are the ToRs, or there are none, the ToRs are where hosts go.
  void AssignRoles(const std::string& serverKey, const std::string& torKey, const std::string& switchKey);

 private:
  struct Entry {
    std::string_view value;
    int line;
    bool read = false;
  };

  ListedGraph& m_graph;
  std::map<std::string, Entry> m_entries;
};

// These throw std::invalid_argument.
/// What is between the brackets, if the text is "name(...)".
std::optional<std::string_view> Arguments(std::string_view text, std::string_view name);
/// Visits the items of a list, leaving those in brackets whole.
void ForEachItem(std::string_view list, const Properties::Visit& visit);
uint64_t ParseCount(std::string_view text);

}  // namespace weft
