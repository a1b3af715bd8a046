#include "fabric/windows/arrival-order.h"

#include <algorithm>
#include <array>
#include <cstring>

namespace weft {
namespace {

/// Up to this many are quickest to sort by insertion.
constexpr uint32_t kFewArrivals = 10;

unsigned BitsFor(size_t count) { return 64 - static_cast<unsigned>(__builtin_clzll(count)); }

bool AreAtOneNode(const Arrival* first, size_t count) {
  return std::all_of(first, first + count, [first](const Arrival& each) { return each.node == first->node; });
}

}  // namespace

template <class Bin>
void ArrivalOrder::Distribute(const Arrival* from, size_t count, Arrival* to, size_t bins, Bin binOf) {
  if (m_ends.size() < bins) m_ends.resize(bins);
  uint32_t* ends = m_ends.data();
  std::memset(ends, 0, bins * sizeof *ends);
  for (size_t i = 0; i < count; ++i) ++ends[binOf(from[i])];
  uint32_t sum = 0;
#pragma GCC unroll 8
  for (size_t bin = 0; bin < bins; ++bin) sum += std::exchange(ends[bin], sum);
  for (size_t i = 0; i < count; ++i) to[ends[binOf(from[i])]++] = from[i];
}

void ArrivalOrder::SortFew(Arrival* first, Arrival* last) const {
  for (Arrival* next = first + 1; next < last; ++next) {
    if (next[-1].due < next->due) continue;
    const Arrival moved = *next;
    Arrival* place = next;
    for (; place != first && Precedes(moved, place[-1]); --place) *place = place[-1];
    *place = moved;
  }
}

void ArrivalOrder::Sort(Arrival* unsorted, size_t count, Arrival* sorted) {
  constexpr unsigned kMostBits = 14;
  if (count <= kFewArrivals) {
    for (size_t i = 0; i < count; ++i) sorted[i] = unsorted[i];
    return SortFew(sorted, sorted + count);
  }
  const unsigned bits = std::min({BitsFor(count) + 1, m_slotBits, kMostBits});
  const size_t bins = size_t{1} << bits;
  const auto binOf = [shift = m_slotBits - bits, bins](const Arrival& arrival) {
    return static_cast<uint64_t>(arrival.due.count()) >> shift & (bins - 1);
  };
  Distribute(unsorted, count, sorted, bins, binOf);
  m_crowds.clear();
  // A crowded bin cannot hide between two of these.
  for (uint32_t i = 0; i < count; i += kFewArrivals) {
    const size_t bin = binOf(sorted[i]);
    const Span span{bin == 0 ? 0 : m_ends[bin - 1], m_ends[bin]};
    if (span.second - span.first <= kFewArrivals) continue;
    m_crowds.push_back(span);
    i = span.second - kFewArrivals;
  }
  uint32_t done = 0;
  for (const auto& [begin, end] : m_crowds) {
    SortFew(sorted + done, sorted + begin);
    SortCrowd(sorted + begin, end - begin, unsorted);
    done = end;
  }
  SortFew(sorted + done, sorted + count);
}

/// Most crowds are of one instant.
void ArrivalOrder::SortCrowd(Arrival* crowd, size_t count, Arrival* room) {
  constexpr int kMostInstantsPeeled = 4;
  Arrival* const last = crowd + count;
  const auto earlier = [](const Arrival& a, const Arrival& b) { return a.due < b.due; };
  for (int instant = 0; crowd != last; ++instant) {
    if (instant == kMostInstantsPeeled) std::sort(crowd, last, earlier);
    const auto isFirst = [&](Duration first) { return [first](const Arrival& a) { return a.due == first; }; };
    Arrival* end = std::find_if_not(crowd, last, isFirst(crowd->due));
    if (end != last && instant < kMostInstantsPeeled)
      end = std::partition(crowd, last, isFirst(std::min_element(crowd, last, earlier)->due));
    SortTies(crowd, static_cast<size_t>(end - crowd), room);
    crowd = end;
  }
}

void ArrivalOrder::SortTies(Arrival* tied, size_t count, Arrival* room) {
  constexpr size_t kMostCounted = 64;
  if (count <= kFewArrivals) return SortFew(tied, tied + count);
  const uint64_t salt = m_ties.SaltAt(tied->due);
  const unsigned bits = BitsFor(count);
  const size_t bins = size_t{1} << bits;
  if (m_byNode) {
    Distribute(tied, count, room, bins, [bins](const Arrival& each) { return each.node & (bins - 1); });
  } else {
    Distribute(tied, count, room, bins,
               [&](const Arrival& each) { return TieOrder::Rank(salt, each.place) >> (64 - bits); });
  }
  std::array<uint64_t, kMostCounted> ranks;
  for (size_t bin = 0, begin = 0; bin < bins; begin = m_ends[bin++]) {
    const size_t size = m_ends[bin] - begin;
    if (size <= 1) {
      if (size == 1) tied[begin] = room[begin];
    } else if (size > kMostCounted || (m_byNode && !AreAtOneNode(room + begin, size))) {
      std::sort(tied + begin, std::copy_n(room + begin, size, tied + begin),
                [this](const Arrival& a, const Arrival& b) { return Precedes(a, b); });
    } else {
      // Each goes behind as many as rank below it, which takes no branch that could be missed.
      for (size_t i = 0; i < size; ++i) ranks[i] = TieOrder::Rank(salt, room[begin + i].place);
      for (size_t i = 0; i < size; ++i) {
        size_t place = begin;
#pragma GCC unroll 4
        for (size_t other = 0; other < size; ++other) place += ranks[other] < ranks[i] ? 1 : 0;
        tied[place] = room[begin + i];
      }
    }
  }
}

}  // namespace weft
