#pragma once

#include <array>
#include <cstdint>

#include "settings/units.h"

namespace weft {

/// Something that waits in a TimingWheel. It can leave in constant time, without knowing its slot.
struct WheelLink {
  WheelLink* next = nullptr;
  WheelLink* previous = nullptr;

  void Unlink() {
    previous->next = next;
    next->previous = previous;
    next = nullptr;
  }
};

struct WheelEntry : WheelLink {
  Duration due = kNever;
};

/// The scheduler: a priority queue of moments that never compares two of them (after Varghese and Lauck,
/// "Hashed and Hierarchical Timing Wheels").
///
/// A moment is read as 12-bit digits. An entry waits at the level of the highest digit in which it differs
/// from the present, and moves down when the present reaches its slot. A frame that is microseconds away
/// moves at most twice, whatever the rate or the number of entries. Entries due together leave in the order
/// they came, so there is no sequence number to wrap.
class TimingWheel {
 public:
  TimingWheel() {
    for (Level& level : m_levels) {
      for (WheelLink& slot : level.slots) slot.next = slot.previous = &slot;
    }
  }
  TimingWheel(const TimingWheel&) = delete;
  TimingWheel& operator=(const TimingWheel&) = delete;

  /// The entry must not be due before the last one that left.
  void Insert(WheelEntry& entry) {
    const auto due = static_cast<uint64_t>(entry.due.count());
    const unsigned height = static_cast<unsigned>(63 - __builtin_clzll((due ^ m_present) | 1)) / kDigitBits;
    const uint64_t digit = (due >> (height * kDigitBits)) % kSlots;
    Level& level = m_levels[height];
    WheelLink& slot = level.slots[digit];
    entry.next = &slot;
    entry.previous = slot.previous;
    slot.previous->next = &entry;
    slot.previous = &entry;
    level.used[digit / 64] |= uint64_t{1} << (digit % 64);
    level.usedWords |= uint64_t{1} << (digit / 64);
  }

  /// Removes the earliest entry. Null if there is none.
  WheelEntry* Pop() {
    for (unsigned height = 0; height < kLevels;) {
      Level& level = m_levels[height];
      if (level.usedWords == 0) {
        ++height;
        continue;
      }
      const auto word = static_cast<unsigned>(__builtin_ctzll(level.usedWords));
      WheelLink& slot = level.slots[word * 64 + static_cast<unsigned>(__builtin_ctzll(level.used[word]))];
      auto* first = slot.next == &slot ? nullptr : static_cast<WheelEntry*>(slot.next);
      const bool several = slot.next != slot.previous;
      if (height > 0 || !several) {
        level.used[word] &= level.used[word] - 1;
        level.usedWords &= ~(static_cast<uint64_t>(level.used[word] == 0) << word);
      }
      if (first == nullptr) continue;  // all of its entries were unlinked
      m_present = static_cast<uint64_t>(first->due.count());
      if (height == 0 || !several) {
        first->Unlink();
        return first;
      }
      m_present &= ~uint64_t{0} << (height * kDigitBits);
      Scatter(slot);
      height = 0;
    }
    return nullptr;
  }

  bool Empty() const {
    for (const Level& level : m_levels) {
      for (const WheelLink& slot : level.slots) {
        if (slot.next != &slot) return false;
      }
    }
    return true;
  }

 private:
  static constexpr unsigned kDigitBits = 12;
  static constexpr unsigned kSlots = 1 << kDigitBits;
  static constexpr unsigned kLevels = 6;

  struct Level {
    uint64_t usedWords = 0;                    ///< a bit for each word of `used` that is not zero
    std::array<uint64_t, kSlots / 64> used{};  ///< a bit for each slot that may hold entries
    std::array<WheelLink, kSlots> slots;
  };

  void Scatter(WheelLink& slot) {
    WheelLink* link = slot.next;
    slot.next = slot.previous = &slot;
    while (link != &slot) {
      WheelLink* following = link->next;
      Insert(*static_cast<WheelEntry*>(link));
      link = following;
    }
  }

  uint64_t m_present = 0;
  std::array<Level, kLevels> m_levels;
};

}  // namespace weft
