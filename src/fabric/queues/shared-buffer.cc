#include "fabric/queues/shared-buffer.h"

#include <map>

namespace weft {

SharedBuffer::SharedBuffer(const QueuePlan& plan, uint64_t bytes, uint64_t margin)
    : m_plan(plan),
      m_bytes(bytes),
      m_margin(margin),
      m_alpha(plan.settings.alpha),
      m_pfcAlpha(plan.settings.pfcAlpha) {}

void SharedBuffer::AddPort(PauseControl* control, uint64_t headroom) {
  const auto first = static_cast<InletId>(m_inlets.size());
  m_ports.push_back({control, headroom});
  m_inlets.resize(first + kPriorities);
  if (control == nullptr) return;
  // A threshold also rises when the frames of other inlets leave.
  control->SetReview([this, first] {
    for (InletId id = first; id < first + kPriorities; ++id) Review(id);
  });
}

inline SharedBuffer::Cell SharedBuffer::NewCell(InletId inlet, uint32_t size) {
  if (m_spareCells.empty()) {
    m_spareCells.push_back(static_cast<Cell>(m_cells.size()));
    m_cells.emplace_back();
  }
  const Cell cell = m_spareCells.back();
  m_spareCells.pop_back();
  m_cells[cell] = {inlet, size, 1};
  return cell;
}

SharedBuffer::Cell SharedBuffer::StoreArrival() {
  auto& [id, size, cell] = m_arrival;
  if (cell != kNoCell) {
    ++m_cells[cell].copies;
    return cell;
  }
  Inlet& inlet = m_inlets[id];
  if (static_cast<double>(inlet.shared + size) <= m_pfcAlpha * static_cast<double>(Free()) && Take(size)) {
    inlet.shared += size;
  } else {
    const InPort& port = m_ports[id / kPriorities];
    const bool fits = inlet.overflow + size <= port.headroom;
    inlet.overflow += fits ? size : 0;
    if (port.control != nullptr) port.control->Ask(id % kPriorities, true);
    if (!fits) return kNoCell;
  }
  return cell = NewCell(id, size);
}

SharedBuffer::Cell SharedBuffer::StoreOwn(const Frame& frame) {
  m_used += frame.Size();
  return NewCell(kNoInlet, static_cast<uint32_t>(frame.Size()));
}

void SharedBuffer::Release(Cell cell) {
  Stored& stored = m_cells[cell];
  if (--stored.copies > 0) return;
  m_spareCells.push_back(cell);
  if (cell == m_arrival.cell) m_arrival.cell = kNoCell;
  if (stored.inlet == kNoInlet) return Give(stored.size);
  // The headroom empties first, because the next pause needs all of it.
  Inlet& inlet = m_inlets[stored.inlet];
  const uint64_t fromHeadroom = std::min<uint64_t>(inlet.overflow, stored.size);
  inlet.overflow -= fromHeadroom;
  inlet.shared -= stored.size - fromHeadroom;
  Give(stored.size - fromHeadroom);
  Review(stored.inlet);
}

bool SharedBuffer::MayResume(const Inlet& inlet, uint64_t free) const {
  return inlet.overflow == 0 && (inlet.shared == 0 || static_cast<double>(inlet.shared + m_margin) <=
                                                          m_pfcAlpha * static_cast<double>(free));
}

inline void SharedBuffer::Review(InletId id) {
  PauseControl* control = m_ports[id / kPriorities].control;
  if (control != nullptr && control->IsAsking(id % kPriorities) && MayResume(m_inlets[id], Free()))
    control->Ask(id % kPriorities, false);
}

std::set<SharedBuffer::InletId> SharedBuffer::StillPausedBy(const std::set<Cell>& cells) const {
  std::map<InletId, Inlet> left;
  uint64_t used = 0;
  for (const Cell cell : cells) {
    const Stored& stored = m_cells[cell];
    if (stored.inlet == kNoInlet) {
      used += stored.size;
      continue;
    }
    Inlet& inlet = left[stored.inlet];
    const uint64_t shared = std::min<uint64_t>(stored.size, m_inlets[stored.inlet].shared - inlet.shared);
    inlet.shared += shared;
    inlet.overflow += stored.size - shared;
    used += shared;
  }
  std::set<InletId> paused;
  for (const auto& [id, inlet] : left) {
    if (!MayResume(inlet, m_bytes - std::min(used, m_bytes))) paused.insert(id);
  }
  return paused;
}

}  // namespace weft
