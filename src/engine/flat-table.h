#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "engine/prefetch.h"

namespace weft {

/// An open-addressing hash table from 64-bit keys (any but all ones) to small values. Unlike Abseil's, its
/// order is the same in every run. Adding or erasing a key may move the values.
template <class T>
class FlatTable {
 public:
  T* Find(uint64_t key) {
    Slot& slot = m_slots[Probe(key)];
    return slot.key == key ? &slot.value : nullptr;
  }

  const T* Find(uint64_t key) const {
    const Slot& slot = m_slots[Probe(key)];
    return slot.key == key ? &slot.value : nullptr;
  }

  /// Asks for the memory that a search for the key will begin with.
  void FetchAhead(uint64_t key) const { Prefetch(&m_slots[Home(key)], 1); }

  /// The key's value, added as T{} if it is new.
  T& operator[](uint64_t key) {
    if (T* found = Find(key)) return *found;
    if (2 * ++m_size > m_slots.size()) Grow();
    Slot& slot = m_slots[Probe(key)];
    slot.key = key;
    return slot.value;
  }

  void Erase(uint64_t key) {
    size_t hole = Probe(key);
    if (m_slots[hole].key != key) return;
    // Pull back each later key that would otherwise be cut off from its home slot.
    for (size_t i = (hole + 1) & m_mask; m_slots[i].key != kEmpty; i = (i + 1) & m_mask) {
      if (((i - Home(m_slots[i].key)) & m_mask) >= ((i - hole) & m_mask)) {
        m_slots[hole] = std::move(m_slots[i]);
        hole = i;
      }
    }
    m_slots[hole] = Slot{};
    --m_size;
  }

  /// Calls visit(key, value) for each entry. It must not add or erase.
  template <class Visitor>
  void ForEach(Visitor visit) {
    for (Slot& slot : m_slots) {
      if (slot.key != kEmpty) visit(slot.key, slot.value);
    }
  }

  std::vector<uint64_t> SortedKeys() const {
    std::vector<uint64_t> keys;
    for (const Slot& slot : m_slots) {
      if (slot.key != kEmpty) keys.push_back(slot.key);
    }
    std::sort(keys.begin(), keys.end());
    return keys;
  }

  size_t Size() const { return m_size; }

 private:
  static constexpr uint64_t kEmpty = ~uint64_t{0};

  struct Slot {
    uint64_t key = kEmpty;
    T value{};
  };

  /// Multiplying by the golden ratio spreads consecutive keys, as addresses are, with almost no collisions.
  size_t Home(uint64_t key) const { return key * 0x9e3779b97f4a7c15 >> m_shift; }

  size_t Probe(uint64_t key) const {
    size_t i = Home(key);
    while (m_slots[i].key != key && m_slots[i].key != kEmpty) i = (i + 1) & m_mask;
    return i;
  }

  void Grow() {
    std::vector<Slot> old(m_slots.size() * 2);
    old.swap(m_slots);
    m_mask = m_slots.size() - 1;
    --m_shift;
    for (Slot& slot : old) {
      if (slot.key != kEmpty) m_slots[Probe(slot.key)] = std::move(slot);
    }
  }

  std::vector<Slot> m_slots = std::vector<Slot>(4);
  size_t m_mask = 3;
  unsigned m_shift = 62;
  size_t m_size = 0;
};

}  // namespace weft
