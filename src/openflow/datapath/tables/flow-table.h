#pragma once

#include <list>
#include <map>
#include <memory>

#include "engine/flat-table.h"
#include "openflow/datapath/packet.h"
#include "openflow/wire/messages.h"

namespace weft::of {

struct FlowEntry {
  // What a frame needs comes first.
  FlowEntry* next = nullptr;  ///< with the same hash, and no higher a priority
  Tally tally;
  Duration used{0};
  Tally* account = nullptr;  ///< also counts its frames, and may outlive it
  uint32_t onlyOutput = 0;   ///< if all that it does is send to this physical port
  uint16_t priority = 0;
  uint8_t table = 0;

  Match match;
  Instructions instructions;  ///< in the order that they run
  uint64_t cookie = 0;
  uint64_t serial = 0;  ///< grows with each entry of a switch
  Duration added{0};
  Duration queuedFor = kNever;  ///< when its timeouts are next looked at
  uint16_t idleTimeout = 0;
  uint16_t hardTimeout = 0;
  uint16_t flags = 0;
  std::list<FlowEntry>::iterator self;

  bool IsTableMiss() const { return priority == 0 && Covers(match, {}); }
};

/// One flow table. It has a hash table for each combination of masks in use (Srinivasan, Suri and Varghese's
/// tuple space search), so a look-up costs no more with 100,000 entries than with a few of the same shapes.
class FlowTable {
 public:
  /// The matching entry of highest priority, or null. It does not count.
  FlowEntry* Lookup(Packet& packet) const;
  /// The entry with just this match and priority, or null.
  FlowEntry* Find(const Match& match, uint16_t priority) const;

  /// For PortOwner::Foresee, by the entries that match on the destination address alone. Returns the port
  /// that a frame will probably leave on, from step 2 on, or else 0.
  uint32_t Foresee(MacAddress destination, unsigned step) const {
    if (step == 0) m_byDestination->chains.FetchAhead(destination.bits);
    FlowEntry* const* chain = step == 0 ? nullptr : m_byDestination->chains.Find(destination.bits);
    if (chain == nullptr) return 0;
    Prefetch(*chain, 1);
    Prefetch(&(*chain)->onlyOutput, 1);
    return step == 1 ? 0 : (*chain)->onlyOutput;
  }
  bool CanForesee() const { return m_byDestination != nullptr; }

  FlowEntry& Add(Match match, uint16_t priority);
  void Remove(FlowEntry& entry);

  /// Oldest first.
  std::list<FlowEntry>& Entries() { return m_entries; }
  size_t Size() const { return m_entries.size(); }

  uint64_t lookups = 0;
  uint64_t matches = 0;

 private:
  struct Mask {
    Wide bits;
    Field field;
  };

  struct Shape {
    template <class Reader>
    uint64_t Key(Reader read) const;
    uint64_t KeyOf(const Match& match) const;
    bool Fits(const Match& match) const;

    uint16_t highest = 0;
    bool exact = false;  ///< the key is the value itself, so that equal keys need no comparison
    std::vector<Mask> masks;
    FlatTable<FlowEntry*> chains;
    std::map<uint16_t, size_t> priorities;  ///< and how many entries have each
  };

  Shape* ShapeOf(const Match& match) const;
  void Reorder(Shape& shape);

  std::vector<std::unique_ptr<Shape>> m_shapes;  ///< by their highest priority, from the top
  const Shape* m_byDestination = nullptr;
  std::list<FlowEntry> m_entries;
};

}  // namespace weft::of
