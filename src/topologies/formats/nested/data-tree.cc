#include "topologies/formats/nested/data-tree.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "topologies/formats/listed-graph.h"

namespace weft {

std::string_view DataTree::Item::Text() const {
  if (m_tree == nullptr) return "";
  return std::string_view(m_tree->m_texts).substr(Own().begin + Own().keyLength, Own().textLength);
}

std::string_view DataTree::Item::Key() const {
  return m_tree == nullptr ? "" : std::string_view(m_tree->m_texts).substr(Own().begin, Own().keyLength);
}

std::vector<DataTree::Item> DataTree::Item::Children() const {
  std::vector<Item> children;
  std::vector<Item> merged;
  for (uint32_t at = m_tree != nullptr ? Own().child : 0; at != 0; at = m_tree->m_values[at].next) {
    const Item child(m_tree, at);
    if (child.Key() != "<<") {
      children.push_back(child);
      continue;
    }
    for (const Item& map : child.Is(Kind::List) ? child.Children() : std::vector{child}) {
      for (const Item& each : map.Children()) merged.push_back(each);
    }
  }
  if (merged.empty()) return children;
  std::set<std::string_view> keys;
  for (const Item& child : children) keys.insert(child.Key());
  for (const Item& child : merged) {
    if (keys.insert(child.Key()).second) children.push_back(child);
  }
  return children;
}

DataTree::Item DataTree::Item::operator[](std::string_view key) const {
  if (!Is(Kind::Map)) return {};
  Item found;
  for (const Item& child : Children()) {
    if (child.Key() != key) continue;
    if (found.m_tree != nullptr) {
      throw std::invalid_argument(
          fmt::format("{} is given twice, on the lines {} and {}", Quoted(key), found.Line(), child.Line()));
    }
    found = child;
  }
  return found;
}

bool DataTree::AwaitsKey() const {
  return !m_open.empty() && m_values[m_open.back().index].kind == Kind::Map && !m_hasKey;
}

void DataTree::AddKey(std::string_view key) {
  m_key = key;
  m_hasKey = true;
}

DataTree::Value& DataTree::Append(Value value, std::string_view text, uint64_t weight) {
  constexpr uint64_t kMostValues = 10'000'000;
  if (AwaitsKey()) throw std::invalid_argument("a key must be plain text");
  if ((m_weight += weight) > kMostValues)
    throw std::invalid_argument(fmt::format("the file is past the limit of {} values", kMostValues));
  ListedGraph::ExpectDepth(m_open.size() + value.height);
  const auto index = static_cast<uint32_t>(m_values.size());
  if (!m_open.empty()) {
    Open& parent = m_open.back();
    (parent.lastChild == 0 ? m_values[parent.index].child : m_values[parent.lastChild].next) = index;
    parent.lastChild = index;
    uint8_t& height = m_values[parent.index].height;
    height = std::max(height, static_cast<uint8_t>(value.height + 1));
  }
  value.begin = static_cast<uint32_t>(m_texts.size());
  value.keyLength = static_cast<uint32_t>(m_key.size());
  value.textLength = static_cast<uint32_t>(text.size());
  value.next = 0;
  m_texts.append(m_key).append(text);
  m_key.clear();
  m_hasKey = false;
  return m_values.emplace_back(value);
}

uint32_t DataTree::Add(Kind kind, std::string_view text, int line) {
  // Long text counts as several values, or else its aliases could fill the memory.
  constexpr size_t kBytesOfValue = 32;
  const auto weight = static_cast<uint32_t>(1 + (m_key.size() + text.size()) / kBytesOfValue);
  const bool opens = kind == Kind::List || kind == Kind::Map;
  Value value;
  value.kind = kind;
  value.line = line;
  value.weight = opens ? 0 : weight;
  value.height = opens ? 1 : 0;
  Append(value, text, weight);
  const auto index = static_cast<uint32_t>(m_values.size() - 1);
  if (opens) m_open.push_back({index, 0, m_weight - weight});
  return index;
}

void DataTree::Close() {
  Value& closed = m_values[m_open.back().index];
  closed.weight = static_cast<uint32_t>(m_weight - m_open.back().weightBefore);
  m_open.pop_back();
  if (m_open.empty()) return;
  uint8_t& height = m_values[m_open.back().index].height;
  height = std::max(height, static_cast<uint8_t>(closed.height + 1));
}

void DataTree::AddAlias(uint32_t index, int line) {
  const Value original = m_values[index];
  if (original.weight == 0)
    throw std::invalid_argument("an alias cannot be inside the value that it refers to");
  Append(original, std::string(Item(this, index).Text()), original.weight).line = line;
}

}  // namespace weft
