#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "settings/error.h"

namespace weft {

/// A JSON or YAML document in which each value knows its line, within the limits of a topology file.
class DataTree {
  struct Value;

 public:
  enum class Kind : uint8_t { Null, Text, List, Map };

  /// One value. An item that is not there is Null, and has no children.
  class Item {
   public:
    Item() = default;
    Item(const DataTree* tree, uint32_t index) : m_tree(tree), m_index(index) {}

    bool Is(Kind kind) const { return (m_tree != nullptr ? Own().kind : Kind::Null) == kind; }
    /// Of a string, a number or a truth value, as written. Otherwise empty.
    std::string_view Text() const;
    /// Its name in the map that holds it.
    std::string_view Key() const;
    int Line() const { return m_tree != nullptr ? Own().line : 0; }
    /// Of a map, with those that YAML's "<<" merges into it.
    std::vector<Item> Children() const;
    /// Throws std::invalid_argument if the map has the key twice.
    Item operator[](std::string_view key) const;

   private:
    const Value& Own() const { return m_tree->m_values[m_index]; }

    const DataTree* m_tree = nullptr;
    uint32_t m_index = 0;
  };

  // Each throws InputError.
  static DataTree FromJson(std::string_view text, const std::string& source);
  static DataTree FromYaml(std::string_view text, const std::string& source);

  Item Root() const { return m_values.empty() ? Item() : Item(this, 0); }

  // A parser calls these in the order of the text. Within a map, each value follows its key. They throw
  // std::invalid_argument.
  bool AwaitsKey() const;
  void AddKey(std::string_view key);
  /// Returns the value's index. A list or a map stays open until Close.
  uint32_t Add(Kind kind, std::string_view text, int line);
  void Close();
  /// Repeats an earlier value, which shares its children but counts in full toward the limits.
  void AddAlias(uint32_t index, int line);

 private:
  /// A key and a text lie one after the other in m_texts.
  struct Value {
    uint32_t begin = 0;
    uint32_t keyLength = 0;
    uint32_t textLength = 0;
    uint32_t child = 0;
    uint32_t next = 0;
    uint32_t weight = 0;  ///< how much it counts toward the limit, with all within it; 0 while it is open
    int line = 0;
    Kind kind = Kind::Null;
    uint8_t height = 0;
  };

  struct Open {
    uint32_t index;
    uint32_t lastChild;
    uint64_t weightBefore;
  };

  Value& Append(Value value, std::string_view text, uint64_t weight);

  std::deque<Value> m_values;
  std::string m_texts;
  std::vector<Open> m_open;
  uint64_t m_weight = 0;
  std::string m_key;
  bool m_hasKey = false;
};

}  // namespace weft
