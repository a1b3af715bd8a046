#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/prefetch.h"
#include "fabric/frame.h"

namespace weft {

class Port;

/// A frame that will reach the far end of a link.
struct Arrival {
  Duration due;
  Frame* frame;
  Port* from;
  uint32_t place;  ///< for the TieOrder
  uint32_t node;   ///< at the far end
};

/// The arrivals to come, unsorted, in slots of equal time. A slot is taken whole, so adding one costs a
/// store.
class Calendar {
 public:
  struct Shape {
    unsigned slotBits;  ///< a slot lasts 2^slotBits picoseconds
    size_t slots;       ///< a power of two, from 64. Arrivals beyond these cost more
  };

  explicit Calendar(Shape shape);

  /// Its slot must come after the last that was taken, and after that of Now().
  void Add(const Arrival& arrival) {
    Arrival* room = RoomAt(arrival.due);
    if (room == nullptr) return AddFar(arrival);
    *room = arrival;
  }
  /// Add in two steps. The caller fills the room at once, or calls AddFar if there is none.
  [[gnu::always_inline]] Arrival* RoomAt(Duration due) {
    const uint64_t slot = SlotOf(due);
    if (slot - m_base > m_mask) return nullptr;
    Slot& into = m_slots[slot & m_mask];
    if (IsFull(into)) Extend(slot);
    Prefetch(into.end + 4, 1);
    return into.end++;
  }
  void AddFar(const Arrival& arrival);

  /// When the first slot with any arrival begins, or kNever.
  Duration Next() const { return m_next; }
  /// Empties that slot into the start of `arrivals`, which grows if need be. Returns how many it had.
  size_t TakeNext(std::vector<Arrival>& arrivals);
  /// Moves the arrivals from one port to the end of `found`. None of them is due after `until`.
  void Recall(const Port& from, Duration until, std::vector<Arrival>& found);

 private:
  static constexpr size_t kSheetBytes = 1024;
  static constexpr uint64_t kNoSlot = ~uint64_t{0};

  struct alignas(kSheetBytes) Sheet {
    alignas(sizeof(Arrival)) Sheet* next;
    alignas(sizeof(Arrival)) std::array<Arrival, kSheetBytes / sizeof(Arrival) - 1> arrivals;
  };
  static_assert(sizeof(Sheet) == kSheetBytes);

  struct Slot {
    Arrival* end = nullptr;  ///< in its last sheet
    Sheet* first = nullptr;
  };

  /// So is one with no sheet.
  static bool IsFull(const Slot& slot) { return reinterpret_cast<uintptr_t>(slot.end) % kSheetBytes == 0; }
  static Sheet* LastSheetOf(const Slot& slot);
  uint64_t SlotOf(Duration moment) const { return static_cast<uint64_t>(moment.count()) >> m_slotBits; }

  void Extend(uint64_t slot);
  size_t Empty(uint64_t slot, std::vector<Arrival>& arrivals);
  /// The first from `slot` on that has a sheet.
  uint64_t UsedFrom(uint64_t slot) const;
  void FindNext();

  unsigned m_slotBits;
  uint64_t m_mask;
  uint64_t m_base = 0;  ///< the slots from here on are in the ring
  std::vector<Slot> m_slots;
  Duration m_next = kNever;
  uint64_t m_firstUsed = kNoSlot;
  size_t m_usedCount = 0;
  std::vector<uint64_t> m_used;  ///< a bit for each slot
  std::vector<Arrival> m_far;    ///< a heap
  std::vector<Sheet*> m_spareSheets;
  std::vector<std::vector<Sheet>> m_sheets;
};

}  // namespace weft
