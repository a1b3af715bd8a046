#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "engine/prefetch.h"
#include "settings/units.h"

namespace weft {

/// Something that waits in a TimingWheel. It can leave in constant time, without knowing its slot.
struct WheelLink {
  WheelLink* next = nullptr;
  WheelLink* previous = nullptr;

  void LinkBefore(WheelLink& other) {
    WheelLink* last = std::exchange(other.previous, this);
    next = &other;
    previous = last;
    last->next = this;
  }

  void Unlink() {
    previous->next = next;
    next->previous = previous;
    next = nullptr;
  }
};

struct WheelEntry : WheelLink {
  Duration due = kNever;
  const void* needs = nullptr;  ///< two cache lines that it will use, which are fetched just before its turn
};

/// The scheduler: a priority queue of moments that seldom compares two of them (after Varghese and Lauck,
/// "Hashed and Hierarchical Timing Wheels").
///
/// A moment is read as 12-bit digits. An entry waits at the level of the highest digit in which it differs
/// from the present, and moves down when the present reaches its slot. A frame that is microseconds away
/// moves at most twice, whatever the rate or the number of entries. Entries due together leave in the order
/// they came, so there is no sequence number to wrap. While the lowest level would hold only a few entries, a
/// sorted list stands in for it, which keeps its slots out of the cache.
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
  [[gnu::always_inline]] void Insert(WheelEntry& entry) {
    const auto due = static_cast<uint64_t>(entry.due.count());
    const uint64_t difference = due ^ m_present;
    m_horizon = std::min(m_horizon, entry.due);
    if (difference - kSlots < kSlots * kSlots - kSlots) return m_levels[1].Append(entry, due >> kDigitBits);
    InsertNearOrFar(entry);
  }

  /// Removes the earliest entry. Null if there is none.
  [[gnu::always_inline]] WheelEntry* Pop() {
    for (;;) {
      if (m_few.next != &m_few) return Leave(m_few.next);
      if (m_levels[0].usedWords != 0) {
        WheelLink& slot = m_levels[0].First();
        WheelLink* first = slot.next;
        m_levels[0].ReleaseFirstIf(first == slot.previous);
        if (first != &slot) return Leave(first);
      } else if (m_levels[1].usedWords != 0) {
        WheelLink& slot = m_levels[1].First();
        m_levels[1].ReleaseFirstIf(true);
        if (m_levels[1].usedWords != 0) FetchAhead();
        if (slot.next == &slot) continue;  // all of its entries were unlinked
        if (slot.next == slot.previous) return Leave(slot.next);
        Spread(slot);
      } else if (!Descend()) {
        return nullptr;
      }
    }
  }

  /// No entry is due before this, although none need be due then.
  Duration Horizon() const { return m_horizon; }

  /// The earliest entry, if it is due by `limit`. Otherwise null, and the horizon is then past the limit. No
  /// entry may be inserted afterwards for a moment before both that entry and the limit.
  WheelEntry* FirstUntil(Duration limit) { return m_horizon <= limit ? Seek(limit) : nullptr; }
  /// Removes what FirstUntil has just returned.
  void Remove(WheelEntry& first) { Leave(&first); }

  /// Whether another entry may be due at the same moment as the last one that left.
  bool HasMoreAtPresent() const {
    if (m_few.next != &m_few) return DueOf(m_few.next) == m_present;
    const uint64_t digit = m_present % kSlots;
    return m_levels[0].usedWords != 0 && (m_levels[0].used[digit / 64] >> (digit % 64) & 1) != 0;
  }

  bool Empty() const {
    for (const Level& level : m_levels) {
      for (const WheelLink& slot : level.slots) {
        if (slot.next != &slot) return false;
      }
    }
    return m_few.next == &m_few;
  }

 private:
  static constexpr unsigned kDigitBits = 12;
  static constexpr unsigned kSlots = 1 << kDigitBits;
  static constexpr unsigned kLevels = 6;

  struct Level {
    void Append(WheelLink& link, uint64_t digits) {
      const uint64_t digit = digits % kSlots;
      link.LinkBefore(slots[digit]);
      used[digit / 64] |= uint64_t{1} << (digit % 64);
      usedWords |= uint64_t{1} << (digit / 64);
    }

    WheelLink& First() {
      const auto word = static_cast<unsigned>(__builtin_ctzll(usedWords));
      return slots[word * 64 + static_cast<unsigned>(__builtin_ctzll(used[word]))];
    }

    /// The slot in use after the first, if it is near; otherwise any.
    WheelLink& Second() {
      const auto word = static_cast<unsigned>(__builtin_ctzll(usedWords));
      const uint64_t later = used[word] & (used[word] - 1);
      return slots[word * 64 + static_cast<unsigned>(__builtin_ctzll(later | uint64_t{1} << 63))];
    }

    /// Without branches, which the processor could not foresee.
    void ReleaseFirstIf(bool release) {
      uint64_t& word = used[static_cast<unsigned>(__builtin_ctzll(usedWords))];
      word &= word - static_cast<uint64_t>(release);
      usedWords &= usedWords - static_cast<uint64_t>(word == 0);
    }

    uint64_t usedWords = 0;                    ///< a bit for each word of `used` that is not zero
    std::array<uint64_t, kSlots / 64> used{};  ///< a bit for each slot that may hold entries
    std::array<WheelLink, kSlots> slots;
  };

  /// Asks for an entry and the memory after it, where a port keeps what it needs next.
  static void Fetch(const WheelLink* link) { Prefetch(link, 192); }

  /// An entry is fetched two slots ahead, and what it needs one slot ahead.
  void FetchAhead() {
    const WheelLink& next = m_levels[1].First();
    if (next.next != &next) Prefetch(static_cast<const WheelEntry*>(next.next)->needs, 128);
    const WheelLink& later = m_levels[1].Second();
    Fetch(later.next);
    Fetch(later.previous);
  }

  static uint64_t DueOf(const WheelLink* link) {
    return static_cast<uint64_t>(static_cast<const WheelEntry*>(link)->due.count());
  }

  void AddToFew(WheelEntry& entry) {
    WheelLink* before = m_few.previous;
    while (before != &m_few && DueOf(before) > DueOf(&entry)) before = before->previous;
    entry.LinkBefore(*before->next);
  }

  [[gnu::noinline]] void InsertNearOrFar(WheelEntry& entry) {
    const uint64_t due = DueOf(&entry);
    const unsigned height = static_cast<unsigned>(63 - __builtin_clzll((due ^ m_present) | 1)) / kDigitBits;
    if (height == 0 && m_levels[0].usedWords == 0) return AddToFew(entry);
    m_levels[height].Append(entry, due >> (height * kDigitBits));
  }

  /// Brings down a slot of the second level.
  void Spread(WheelLink& slot) {
    constexpr unsigned kMostFew = 12;
    unsigned count = 0;
    Drain(slot, [&](WheelEntry& entry) {
      Prefetch(entry.needs, 128);
      if (++count <= kMostFew) return AddToFew(entry);
      const auto append = [&](WheelEntry& each) { m_levels[0].Append(each, DueOf(&each)); };
      Drain(m_few, append);
      append(entry);
    });
  }

  WheelEntry* Leave(WheelLink* link) {
    auto* entry = static_cast<WheelEntry*>(link);
    entry->Unlink();
    m_present = DueOf(entry);
    return entry;
  }

  template <class Receiver>
  static void Drain(WheelLink& slot, Receiver receive) {
    WheelLink* link = slot.next;
    slot.next = slot.previous = &slot;
    while (link != &slot) {
      auto& entry = *static_cast<WheelEntry*>(std::exchange(link, link->next));
      Fetch(link);
      receive(entry);
    }
  }

  /// Brings down the first slot above the two lowest levels. Returns false if there is none.
  [[gnu::noinline]] bool Descend() {
    for (unsigned height = 2; height < kLevels; ++height) {
      if (m_levels[height].usedWords == 0) continue;
      WheelLink& slot = m_levels[height].First();
      m_levels[height].ReleaseFirstIf(true);
      if (slot.next == &slot) return true;
      const uint64_t due = DueOf(slot.next);
      m_present = slot.next == slot.previous ? due : due & ~uint64_t{0} << (height * kDigitBits);
      Drain(slot, [&](WheelEntry& entry) { Insert(entry); });
      return true;
    }
    return false;
  }

  [[gnu::noinline]] WheelEntry* Seek(Duration limit) {
    while (m_few.next == &m_few) {
      unsigned height = 0;
      while (height < kLevels && m_levels[height].usedWords == 0) ++height;
      if (height == kLevels) {
        m_horizon = kNever;
        return nullptr;
      }
      Level& level = m_levels[height];
      WheelLink& slot = level.First();
      if (slot.next == &slot) {
        level.ReleaseFirstIf(true);
        continue;
      }
      if (height == 0 || slot.next == slot.previous) {
        m_horizon = Duration(DueOf(slot.next));
        if (m_horizon > limit) return nullptr;
        if (height == 0) return static_cast<WheelEntry*>(slot.next);
      } else {
        m_horizon = Duration(DueOf(slot.next) & ~uint64_t{0} << (height * kDigitBits));
        if (m_horizon > limit) return nullptr;
      }
      level.ReleaseFirstIf(true);
      m_present = static_cast<uint64_t>(m_horizon.count());
      if (height == 1) {
        Spread(slot);
      } else {
        Drain(slot, [&](WheelEntry& entry) { Insert(entry); });
      }
    }
    m_horizon = Duration(DueOf(m_few.next));
    return m_horizon <= limit ? static_cast<WheelEntry*>(m_few.next) : nullptr;
  }

  Duration m_horizon = kNever;
  uint64_t m_present = 0;
  WheelLink m_few{&m_few, &m_few};  ///< in order; empty whenever the lowest level is in use
  std::array<Level, kLevels> m_levels;
};

}  // namespace weft
