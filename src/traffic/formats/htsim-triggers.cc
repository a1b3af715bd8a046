#include "traffic/formats/htsim-triggers.h"

#include <fmt/format.h>

#include <algorithm>

#include "settings/text/words.h"

namespace weft {

uint32_t HtsimTriggers::IndexOf(uint64_t id) {
  const auto [entry, added] = m_indices.try_emplace(id, static_cast<uint32_t>(m_triggers.size()));
  if (added) m_triggers.push_back({id, m_reader.Table().Where()});
  return entry->second;
}

void HtsimTriggers::Await(uint64_t id) {
  m_reader.List().waits.waiters.push_back({PresentFlow(), IndexOf(id), 1});
  m_lines.push_back(m_reader.Table().Where().line);
}

void HtsimTriggers::Signal(uint64_t id, Waits::Moment moment) {
  const uint32_t index = IndexOf(id);
  ++m_triggers[index].signals;
  m_reader.List().waits.signals.push_back({PresentFlow(), index, moment});
}

void HtsimTriggers::Declare() {
  TextTable& table = m_reader.Table();
  const TextTable::Row& words = table.Words();
  std::optional<uint64_t> id;
  std::optional<uint64_t> count;
  std::string_view type;
  for (size_t i = 1; i < words.size(); ++i) {
    if (IsOneOf(words[i], {"oneshot", "multishot", "barrier"}) && type.empty()) {
      type = words[i];
    } else if (IsOneOf(words[i], {"id", "count"}) && i + 1 < words.size()) {
      (SameWord(words[i], "id") ? id : count) = table.Whole(words[i + 1]);
      ++i;
    } else {
      type = {};
      break;
    }
  }
  if (!id || type.empty()) {
    throw std::invalid_argument(
        "expected trigger id 1 oneshot, trigger id 1 multishot or trigger id 1 barrier count 3, found " +
        Excerpt(Trim(table.Line())));
  }
  if (SameWord(type, "barrier") != count.has_value())
    throw std::invalid_argument("a barrier needs a count, and no other trigger takes one");
  if (count && (*count == 0 || *count > 2 * Workload::kMostFlows))
    throw std::invalid_argument(
        fmt::format("{} is not a count of flows that a barrier can wait for", *count));
  Trigger& trigger = m_triggers[IndexOf(*id)];
  if (std::exchange(trigger.declared, true))
    throw std::invalid_argument(fmt::format("trigger {} is declared twice", *id));
  trigger.oneByOne = SameWord(type, "multishot");
  trigger.needed = static_cast<uint32_t>(count.value_or(1));
}

size_t HtsimTriggers::DeclaredCount() const {
  return static_cast<size_t>(
      std::count_if(m_triggers.begin(), m_triggers.end(), [](const Trigger& each) { return each.declared; }));
}

void HtsimTriggers::Finish() {
  for (const Trigger& trigger : m_triggers) {
    if (trigger.declared) continue;
    throw InputError(trigger.firstUse,
                     fmt::format("trigger {0} is not declared; add a line such as \"trigger id {0} oneshot\"",
                                 trigger.id));
  }
  Waits& waits = m_reader.List().waits;
  waits.triggers = static_cast<uint32_t>(m_triggers.size());
  const auto refuse = [&](size_t waiter, const std::string& why) {
    throw InputError({m_reader.Table().Where().source, m_lines[waiter]},
                     fmt::format("this connection could never start: it waits for trigger {}, {}",
                                 m_triggers[waits.waiters[waiter].trigger].id, why));
  };
  for (size_t i = 0; i < waits.waiters.size(); ++i) {
    Trigger& trigger = m_triggers[waits.waiters[i].trigger];
    const uint32_t needed = waits.waiters[i].needed = trigger.oneByOne ? trigger.needed++ : trigger.needed;
    if (needed > trigger.signals)
      refuse(i,
             fmt::format("which needs {} finished connections to start it, but only {} activate that trigger",
                         needed, trigger.signals));
  }
  if (const std::optional<size_t> stuck = waits.FirstStuck(PresentFlow()))
    refuse(*stuck, "and the connections that should activate that trigger wait in a cycle");
}

}  // namespace weft
