#include "openflow/datapath/tables/flow-table.h"

namespace weft::of {

template <class Reader>
uint64_t FlowTable::Shape::Key(Reader read) const {
  if (exact) return masks.empty() ? 0 : static_cast<uint64_t>(read(masks[0].field) & masks[0].bits);
  uint64_t hash = 0;
  for (const Mask& mask : masks) {
    const Wide value = read(mask.field) & mask.bits;
    hash = Mix(hash + static_cast<uint64_t>(value) + 0x9e3779b97f4a7c15 * static_cast<uint64_t>(value >> 64));
  }
  return hash >> 1;
}

uint64_t FlowTable::Shape::KeyOf(const Match& match) const {
  return Key([&](Field field) { return of::Find(match, field)->value; });
}

bool FlowTable::Shape::Fits(const Match& match) const {
  size_t found = 0;
  for (const Term& term : match) {
    const Wide bits = term.Significant();
    if (bits == 0) continue;
    const auto same = [&](const Mask& mask) { return mask.field == term.field && mask.bits == bits; };
    if (std::none_of(masks.begin(), masks.end(), same)) return false;
    ++found;
  }
  return found == masks.size();
}

FlowTable::Shape* FlowTable::ShapeOf(const Match& match) const {
  for (const auto& shape : m_shapes) {
    if (shape->Fits(match)) return shape.get();
  }
  return nullptr;
}

FlowEntry* FlowTable::Lookup(Packet& packet) const {
  FlowEntry* best = nullptr;
  for (const auto& shape : m_shapes) {
    if (best != nullptr && best->priority >= shape->highest) break;
    FlowEntry* const* chain = shape->chains.Find(shape->Key([&](Field field) { return packet.Read(field); }));
    FlowEntry* entry = chain != nullptr ? *chain : nullptr;
    while (entry != nullptr && !shape->exact && !packet.Matches(entry->match)) entry = entry->next;
    if (entry != nullptr && (best == nullptr || entry->priority > best->priority)) best = entry;
  }
  return best;
}

FlowEntry* FlowTable::Find(const Match& match, uint16_t priority) const {
  const Shape* shape = ShapeOf(match);
  FlowEntry* const* chain = shape != nullptr ? shape->chains.Find(shape->KeyOf(match)) : nullptr;
  FlowEntry* entry = chain != nullptr ? *chain : nullptr;
  while (entry != nullptr && (entry->priority != priority || !Covers(entry->match, match)))
    entry = entry->next;
  return entry;
}

FlowEntry& FlowTable::Add(Match match, uint16_t priority) {
  Shape* shape = ShapeOf(match);
  if (shape == nullptr) {
    shape = m_shapes.emplace_back(std::make_unique<Shape>()).get();
    for (const Term& term : match) {
      if (term.Significant() != 0) shape->masks.push_back({term.Significant(), term.field});
    }
    shape->exact = shape->masks.empty() || (shape->masks.size() == 1 && shape->masks[0].bits >> 63 == 0);
  }
  FlowEntry** link = &shape->chains[shape->KeyOf(match)];
  while (*link != nullptr && (*link)->priority > priority) link = &(*link)->next;
  FlowEntry& entry = m_entries.emplace_back();
  entry.self = std::prev(m_entries.end());
  entry.match = std::move(match);
  entry.priority = priority;
  entry.next = std::exchange(*link, &entry);
  if (++shape->priorities[priority] == 1) Reorder(*shape);
  return entry;
}

void FlowTable::Remove(FlowEntry& entry) {
  Shape& shape = *ShapeOf(entry.match);
  const uint64_t key = shape.KeyOf(entry.match);
  FlowEntry** link = shape.chains.Find(key);
  while (*link != &entry) link = &(*link)->next;
  *link = entry.next;
  if (*shape.chains.Find(key) == nullptr) shape.chains.Erase(key);
  if (--shape.priorities[entry.priority] == 0) {
    shape.priorities.erase(entry.priority);
    Reorder(shape);
  }
  m_entries.erase(entry.self);
}

/// Moves a shape whose priorities have changed to its place, or removes it if it is empty.
void FlowTable::Reorder(Shape& shape) {
  const auto at =
      std::find_if(m_shapes.begin(), m_shapes.end(), [&](const auto& each) { return each.get() == &shape; });
  std::unique_ptr<Shape> moved = std::move(*at);
  m_shapes.erase(at);
  if (shape.masks.size() == 1 && shape.masks[0].field == Field::EthDst &&
      shape.masks[0].bits == kBroadcast.bits)
    m_byDestination = shape.priorities.empty() ? nullptr : &shape;
  if (shape.priorities.empty()) return;
  shape.highest = shape.priorities.rbegin()->first;
  const auto lower = [&](const auto& each) { return each->highest < shape.highest; };
  m_shapes.insert(std::find_if(m_shapes.begin(), m_shapes.end(), lower), std::move(moved));
}

}  // namespace weft::of
