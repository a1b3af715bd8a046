#include "arppath/path-table.h"

namespace weft {

PathTable::PathTable(const ArpPathSettings& settings)
    : m_lockTime(settings.lockTime),
      m_learnTime(settings.learnTime),
      m_unusedTime(settings.keepUnused ? settings.learnTime : settings.lockTime) {}

bool PathTable::Lock(MacAddress source, PortNumber in) {
  Entry& entry = m_entries[source.bits];
  if (entry.port != in && entry.lockedUntil > Now()) return false;
  LockTo(entry, in);
  return true;
}

bool PathTable::Lock(MacAddress source, PortNumber in, uint32_t sequence) {
  Entry& entry = m_entries[source.bits];
  if (sequence <= entry.sequence) return false;
  entry.sequence = sequence;
  LockTo(entry, in);
  return true;
}

void PathTable::LockTo(Entry& entry, PortNumber in) {
  entry.port = in;
  entry.lockedUntil = Now() + m_lockTime;
  Revive(entry, Now() + m_unusedTime);
}

void PathTable::Learn(MacAddress source, PortNumber in) {
  Entry& entry = m_entries[source.bits];
  if (entry.port != in && entry.lockedUntil > Now()) return;
  entry.port = in;
  Revive(entry, Now() + m_learnTime);
}

/// Keeps the entry alive until `expires` at least. The table is counted only when it may have set a record.
void PathTable::Revive(Entry& entry, Duration expires) {
  const bool wasAlive = entry.expires > Now();
  entry.expires = std::max(entry.expires, expires);
  if (wasAlive) return;
  m_firstExpiry = std::min({m_firstExpiry, expires, Now() + m_learnTime});
  if (++m_aliveAtMost <= m_mostEntries) return;
  if (m_firstExpiry <= Now()) Recount();
  m_mostEntries = std::max(m_mostEntries, m_aliveAtMost);
}

void PathTable::Recount() {
  m_aliveAtMost = 0;
  // Use can bring an expiry forward only to a whole learning time from now.
  m_firstExpiry = Now() + m_learnTime;
  m_entries.ForEach([&](uint64_t, const Entry& entry) {
    if (entry.expires <= Now()) return;
    ++m_aliveAtMost;
    m_firstExpiry = std::min(m_firstExpiry, entry.expires);
  });
}

bool PathTable::Knows(MacAddress address) const {
  const Entry* entry = m_entries.Find(address.bits);
  return entry != nullptr && entry->expires > Now();
}

bool PathTable::IsLocked(MacAddress address) const {
  const Entry* entry = m_entries.Find(address.bits);
  return entry != nullptr && entry->lockedUntil > Now();
}

void PathTable::Forget(MacAddress address) {
  if (Entry* entry = m_entries.Find(address.bits)) entry->expires = m_firstExpiry = 0s;
}

void PathTable::Flush(PortNumber port) {
  m_entries.ForEach([&](uint64_t, Entry& entry) {
    if (entry.port == port) entry.expires = m_firstExpiry = 0s;
  });
}

}  // namespace weft
