#include "engine/journal.h"

#include <algorithm>

#include "engine/tie-order.h"

namespace weft {
namespace {

/// Makes the thread's events those of the whole run, and afterwards puts the clock back.
class Rewind {
 public:
  Rewind() { m_clock.node = kWholeRun; }
  Rewind(const Rewind&) = delete;
  Rewind& operator=(const Rewind&) = delete;
  ~Rewind() { m_clock.now = m_now; }

  void To(Duration moment) { m_clock.now = moment; }

 private:
  detail::Clock& m_clock = *detail::clock;
  Duration m_now = m_clock.now;
};

uint64_t RankOfNode(Duration instant, uint32_t node) {
  return TieOrder::Rank(detail::ties->SaltAt(instant), node);
}

}  // namespace

void Journal::Grow() {
  const size_t size = Size();
  m_entries.resize(std::max<size_t>(64, 2 * size));
  m_end = m_entries.data() + size;
  m_limit = m_entries.data() + m_entries.size();
}

bool Journal::Precedes(const Entry& a, const Entry& b) {
  return a.at != b.at ? a.at < b.at : RankOfNode(a.at, a.node) < RankOfNode(b.at, b.node);
}

void Journal::SortTies() {
  for (Entry *first = m_entries.data(), *last = first; first != m_end; first = last) {
    bool mixed = false;
    for (; last != m_end && last->at == first->at; ++last) mixed |= last->node != first->node;
    if (!mixed) continue;
    m_tied.assign(first, last);
    m_ranks.clear();
    for (const Entry& entry : m_tied) m_ranks.emplace_back(RankOfNode(entry.at, entry.node), m_ranks.size());
    std::sort(m_ranks.begin(), m_ranks.end());
    for (const auto& [rank, index] : m_ranks) *first++ = m_tied[index];
  }
}

void Journal::Replay() {
  SortTies();
  Rewind clock;
  Entry* const end = std::exchange(m_end, m_entries.data());
  for (Entry* entry = m_entries.data(); entry != end; ++entry) {
    clock.To(entry->at);
    entry->run(entry->action.data());
  }
}

void Journal::Replay(const std::vector<Journal*>& journals) {
  constexpr ptrdiff_t kAhead = 8;
  struct Rest {
    Entry* next;
    Entry* end;
  };
  static std::vector<Rest> rests;  // in the order of their next entries
  const auto sinkFirst = [] {
    const auto earlier = [](const Rest& a, const Rest& b) { return Precedes(*a.next, *b.next); };
    if (rests.size() < 2 || !earlier(rests[1], rests[0])) return;
    const Rest first = rests[0];
    const auto place = std::lower_bound(rests.begin() + 2, rests.end(), first, earlier);
    *std::copy(rests.begin() + 1, place, rests.begin()) = first;
  };
  rests.clear();
  for (Journal* journal : journals) {
    if (journal->Empty()) continue;
    Entry* const first = journal->m_entries.data();
    rests.insert(rests.begin(), {first, std::exchange(journal->m_end, first)});
    sinkFirst();
  }
  Rewind clock;
  while (!rests.empty()) {
    Rest& rest = rests.front();
    Entry& entry = *rest.next++;
    if (rest.end - rest.next > 2 * kAhead) {
      Prefetch(rest.next + 2 * kAhead, 1);
      Prefetch(rest.next[kAhead].needs, 1);
      // Most actions begin with the object that they act on.
      Prefetch(*reinterpret_cast<void* const*>(rest.next[kAhead].action.data()), 1);
    }
    clock.To(entry.at);
    entry.run(entry.action.data());
    if (rest.next == rest.end) {
      rests.erase(rests.begin());
    } else {
      sinkFirst();
    }
  }
}

}  // namespace weft
