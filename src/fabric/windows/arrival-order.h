#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "engine/tie-order.h"
#include "fabric/windows/calendar.h"

namespace weft {

/// Sorts the arrivals of one slot by their times, and those of one instant by the TieOrder. It counts where
/// it can, because to compare them all would cost as much as their hops.
class ArrivalOrder {
 public:
  /// With `byNode`, ties need be in order only among the arrivals at each node. These then follow one
  /// another, which keeps a switch in the cache for all the copies of a flood.
  ArrivalOrder(const TieOrder& ties, unsigned slotBits, bool byNode)
      : m_ties(ties), m_slotBits(slotBits), m_byNode(byNode) {}

  /// It leaves any values in `unsorted`.
  void Sort(Arrival* unsorted, size_t count, Arrival* sorted);
  /// One of the orders that Sort may give.
  bool Precedes(const Arrival& a, const Arrival& b) const {
    if (a.due != b.due) return a.due < b.due;
    if (m_byNode && a.node != b.node) return a.node < b.node;
    return RanksBelow(a, b);
  }
  /// For two of one instant.
  bool RanksBelow(const Arrival& a, const Arrival& b) const {
    const uint64_t salt = m_ties.SaltAt(a.due);
    return TieOrder::Rank(salt, a.place) < TieOrder::Rank(salt, b.place);
  }

 private:
  using Span = std::pair<uint32_t, uint32_t>;

  void SortFew(Arrival* first, Arrival* last) const;
  void SortCrowd(Arrival* crowd, size_t count, Arrival* room);
  void SortTies(Arrival* tied, size_t count, Arrival* room);
  /// Afterwards m_ends has the end of each bin.
  template <class Bin>
  void Distribute(const Arrival* from, size_t count, Arrival* to, size_t bins, Bin binOf);

  const TieOrder& m_ties;
  unsigned m_slotBits;
  bool m_byNode;
  std::vector<uint32_t> m_ends;
  std::vector<Span> m_crowds;
};

}  // namespace weft
