#include "scenario/watch-settings.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "scenario/event-settings.h"
#include "traffic/flow.h"

namespace weft {

uint32_t LinkDirection::In(const Topology& topology) const {
  const std::vector<LinkId> links = LinkChoice{from, to, nth, {}, {}, {}}.Named(topology);
  if (links.size() > 1) {
    throw std::invalid_argument(fmt::format("{0} links join {1} to {2}; choose one, as in [{1}, {2}, 1]",
                                            links.size(), Quoted(from), Quoted(to)));
  }
  return 2 * links[0] + (topology.GetLink(links[0]).a == topology.NodeNamed(from) ? 0 : 1);
}

LinkDirection Codec<LinkDirection>::Read(const Value& value) {
  if (value.kind != Value::Kind::Array || value.items.size() < 2 || value.items.size() > 3)
    throw std::invalid_argument(R"(expected the sending and the receiving end of a link, like ["s1", "h3"])");
  const LinkChoice choice = Codec<LinkChoice>::Read(value);
  return {choice.a, choice.b, choice.nth};
}

std::string Codec<LinkDirection>::Write(const LinkDirection& value) {
  return Codec<LinkChoice>::Write({value.from, value.to, value.nth, {}, {}, {}});
}

void WatchSettings::Declare(Section& section) {
  section.Add("link", link,
              "One direction of a link, which is recorded in `link-series.csv`. A third item chooses among "
              "parallel links, which are numbered from 1.");
  section.Add("flow", flow, 1, Workload::kMostFlows,
              "The id of a flow, which is recorded in `flow-series.csv`.");
  section.Add("tables_at", tablesAt, 0s, kLongestTime,
              "The time at which every switch's table is written to `tables.csv`.");
  section.Add("interval", interval, 1ns, kLongestTime, "The time step of the series.")
      .Default("`output.interval`, or else a round value that gives at most 500 rows")
      .Only("with `link` or `flow`", [this] { return !tablesAt; });
}

void CheckWatches(const std::vector<WatchSettings>& watches, const Topology& topology, uint64_t flows,
                  std::optional<Duration> duration) {
  if (watches.size() > WatchSettings::kMostWatches) {
    throw InputError(watches[WatchSettings::kMostWatches].origin.table,
                     fmt::format("a scenario can have at most {} watches", WatchSettings::kMostWatches));
  }
  std::map<std::pair<std::string, uint64_t>, size_t> watched;
  for (const WatchSettings& watch : watches) {
    const std::array given{watch.link.has_value(), watch.flow.has_value(), watch.tablesAt.has_value()};
    if (std::count(given.begin(), given.end(), true) != 1) {
      throw InputError(watch.origin.table, R"(a watch needs either a link, a flow or tables_at, as in )"
                                           R"(link = ["s1", "h3"], flow = 1 or tables_at = "2s")");
    }
    const std::string key = watch.link ? "link" : (watch.flow ? "flow" : "tables_at");
    const Place& place = watch.origin.Of(key);
    if (watch.flow > flows)
      throw InputError(place,
                       fmt::format("there is no flow {} to watch; the scenario has {}", *watch.flow, flows));
    if (duration && watch.tablesAt > duration) {
      throw InputError(place, fmt::format("tables_at is {}, but the run ends at {}",
                                          ToString(*watch.tablesAt), ToString(*duration)));
    }
    const uint64_t id = watch.link ? Blaming(place, [&] { return watch.link->In(topology); })
                                   : watch.flow.value_or(watch.tablesAt.value_or(0s).count());
    const auto [first, isNew] = watched.try_emplace({key, id}, watched.size() + 1);
    if (!isNew) throw InputError(place, fmt::format("watch {} already has this {}", first->second, key));
  }
}

}  // namespace weft
