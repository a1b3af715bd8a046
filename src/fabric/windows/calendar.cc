#include "fabric/windows/calendar.h"

#include <algorithm>

#include "engine/clock.h"

namespace weft {
namespace {

bool IsDueLater(const Arrival& a, const Arrival& b) { return a.due > b.due; }

void MakeRoomFor(size_t count, std::vector<Arrival>& arrivals) {
  if (arrivals.size() < count) arrivals.resize(count + count / 2);
}

}  // namespace

Calendar::Calendar(Shape shape)
    : m_slotBits(shape.slotBits), m_mask(shape.slots - 1), m_slots(shape.slots), m_used(shape.slots / 64) {}

Calendar::Sheet* Calendar::LastSheetOf(const Slot& slot) {
  char* inside = reinterpret_cast<char*>(slot.end - 1);
  return reinterpret_cast<Sheet*>(inside - reinterpret_cast<uintptr_t>(inside) % kSheetBytes);
}

void Calendar::Extend(uint64_t slot) {
  constexpr size_t kSheetsAtOnce = 64;
  if (m_spareSheets.empty()) {
    for (Sheet& sheet : m_sheets.emplace_back(kSheetsAtOnce)) m_spareSheets.push_back(&sheet);
  }
  Sheet* sheet = m_spareSheets.back();
  m_spareSheets.pop_back();
  sheet->next = nullptr;
  Slot& into = m_slots[slot & m_mask];
  if (into.first != nullptr) {
    LastSheetOf(into)->next = sheet;
  } else {
    into.first = sheet;
    m_used[(slot & m_mask) / 64] |= uint64_t{1} << slot % 64;
    ++m_usedCount;
    m_firstUsed = std::min(m_firstUsed, slot);
    m_next = std::min(m_next, Duration(slot << m_slotBits));
  }
  into.end = sheet->arrivals.data();
}

void Calendar::AddFar(const Arrival& arrival) {
  // The ring stands still while no arrival is due.
  m_base = std::max(m_base, std::min(m_firstUsed, SlotOf(Now())));
  if (SlotOf(arrival.due) - m_base <= m_mask) return Add(arrival);
  m_far.push_back(arrival);
  std::push_heap(m_far.begin(), m_far.end(), IsDueLater);
  FindNext();
}

size_t Calendar::Empty(uint64_t slot, std::vector<Arrival>& arrivals) {
  const Slot taken = std::exchange(m_slots[slot & m_mask], {});
  m_used[(slot & m_mask) / 64] &= ~(uint64_t{1} << slot % 64);
  --m_usedCount;
  size_t count = 0;
  for (Sheet* sheet = taken.first; sheet != nullptr; sheet = sheet->next) {
    const Arrival* end = taken.end;
    if (sheet->next != nullptr) {
      Prefetch(sheet->next, kSheetBytes);
      end = sheet->arrivals.data() + sheet->arrivals.size();
    }
    MakeRoomFor(count + sheet->arrivals.size() + 1, arrivals);
    count = static_cast<size_t>(std::copy(sheet->arrivals.cbegin(), end, &arrivals[count]) - arrivals.data());
    m_spareSheets.push_back(sheet);
  }
  return count;
}

uint64_t Calendar::UsedFrom(uint64_t slot) const {
  if (m_usedCount == 0) return kNoSlot;
  for (;; slot += 64 - slot % 64) {
    if (const uint64_t bits = m_used[(slot & m_mask) / 64] >> slot % 64) return slot + __builtin_ctzll(bits);
  }
}

void Calendar::FindNext() {
  const uint64_t first = m_far.empty() ? m_firstUsed : std::min(m_firstUsed, SlotOf(m_far.front().due));
  m_next = first == kNoSlot ? kNever : Duration(first << m_slotBits);
}

size_t Calendar::TakeNext(std::vector<Arrival>& arrivals) {
  const uint64_t slot = SlotOf(m_next);
  m_base = std::max(m_base, slot);
  size_t count = 0;
  if (slot == m_firstUsed) {
    count = Empty(slot, arrivals);
    m_firstUsed = UsedFrom(slot);
  }
  for (; !m_far.empty() && SlotOf(m_far.front().due) == slot; m_far.pop_back()) {
    std::pop_heap(m_far.begin(), m_far.end(), IsDueLater);
    MakeRoomFor(count + 2, arrivals);
    arrivals[count++] = m_far.back();
  }
  FindNext();
  return count;
}

void Calendar::Recall(const Port& from, Duration until, std::vector<Arrival>& found) {
  const auto isOther = [&](const Arrival& arrival) { return arrival.from != &from; };
  const auto theirs = std::partition(m_far.begin(), m_far.end(), isOther);
  found.insert(found.end(), theirs, m_far.end());
  m_far.erase(theirs, m_far.end());
  std::make_heap(m_far.begin(), m_far.end(), IsDueLater);

  std::vector<Arrival> arrivals;
  const uint64_t first = m_firstUsed;
  for (uint64_t slot = first; slot <= std::min(SlotOf(until), m_base + m_mask); slot = UsedFrom(slot + 1)) {
    const size_t count = Empty(slot, arrivals);
    for (size_t i = 0; i < count; ++i) {
      if (isOther(arrivals[i])) {
        Add(arrivals[i]);
      } else {
        found.push_back(arrivals[i]);
      }
    }
  }
  m_firstUsed = UsedFrom(first);
  FindNext();
}

}  // namespace weft
