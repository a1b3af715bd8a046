// htsim's .topo files: the sizes of a tree of two or three tiers, from which its links follow.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "settings/text/text-table.h"
#include "settings/text/words.h"
#include "topologies/formats/graph-formats.h"

namespace weft {
namespace {

/// The keys above the first tier, or those of one tier. Faults throw InputError.
class HtsimSection {
 public:
  HtsimSection(std::string name, Place place) : m_name(std::move(name)), m_place(std::move(place)) {}

  void Add(std::string_view key, std::string_view value, const Place& place) {
    if (!m_values.try_emplace(Lower(key), value, place).second)
      throw InputError(place, fmt::format("{} is given twice in {}", Excerpt(key), m_name));
  }
  bool Has(const std::string& key) const { return m_values.count(Lower(key)) > 0; }
  const Place& PlaceOf(const std::string& key) const {
    return Has(key) ? m_values.at(Lower(key)).second : m_place;
  }

  template <class Parse>
  auto Get(const std::string& key, Parse parse) const {
    if (!Has(key)) throw InputError(m_place, fmt::format("{} has no {}", m_name, key));
    return Blaming(PlaceOf(key), [&] { return parse(m_values.at(Lower(key)).first); });
  }
  /// Small enough that the product of three cannot overflow.
  uint64_t Count(const std::string& key) const {
    return Get(key, [&](const std::string& value) {
      const uint64_t count = AsWhole(value).value_or(0);
      if (count == 0)
        throw std::invalid_argument(
            fmt::format("{} must be a whole number above 0, found {}", key, Excerpt(value)));
      ListedGraph::Expect(count, 0);
      return count;
    });
  }
  Duration Time(const std::string& key) const {
    return Get(key, [](const std::string& value) { return ParseForeignDuration(value, "ns"); });
  }
  std::optional<QueueSize> Queue(const std::string& key) const {
    if (!Has(key)) return std::nullopt;
    const uint64_t bytes =
        Get(key, [](const std::string& value) { return ParseForeignBytes(value, "B").count; });
    return bytes == 0 ? std::nullopt : std::optional(QueueSize{bytes, false});  // to htsim, 0 is not set
  }

 private:
  std::string m_name;
  Place m_place;
  std::map<std::string, std::pair<std::string, Place>> m_values;
};

class HtsimTreeReader {
 public:
  HtsimTreeReader(std::string_view text, ListedGraph& graph)
      : m_table(text, graph.Source()), m_graph(graph), m_top("the file", {graph.Source()}) {}

  const Place& Where() const { return m_table.Where(); }

  void Read() {
    ReadRows();
    const uint64_t tiers = m_top.Count("Tiers");
    if (tiers != 2 && tiers != 3)
      throw InputError(m_top.PlaceOf("Tiers"), "Tiers must be 2 or 3, as in htsim");
    for (uint64_t tier = 0; tier < 3; ++tier) {
      if ((m_tiers.count(tier) > 0) == (tier < tiers)) continue;
      throw InputError(m_top.PlaceOf("Tiers"),
                       fmt::format("Tiers is {}, but the file has {} section \"Tier {}\"", tiers,
                                   tier < tiers ? "no" : "a", tier));
    }
    if (Bundle(0) != 1)
      throw InputError(Tier(0).PlaceOf("Bundle"), "a host has one link, so tier 0 can have no Bundle");
    Blaming(m_top.PlaceOf("Nodes"), [&] { Build(); });
  }

 private:
  void ReadRows() {
    HtsimSection* section = &m_top;
    const auto isTopKey = [&] {
      return m_table.Words().size() == 2 && IsOneOf(m_table.Words()[0], {"nodes", "tiers", "podsize"});
    };
    bool more = m_table.SkipTitles([&] {
      if (!isTopKey()) WarnOfTitleRow(m_table, m_graph);
      return isTopKey();
    });
    for (; more; more = m_table.Next()) {
      const TextTable::Row& words = m_table.Words();
      if (words.size() != 2)
        throw std::invalid_argument("expected a key of htsim and its value, found " +
                                    Excerpt(Trim(m_table.Line())));
      const bool ofTier =
          IsOneOf(words[0], {"downlink_speed_gbps", "downlink_latency_ns", "switch_latency_ns", "radix_down",
                             "radix_up", "queue_down", "queue_up", "oversubscribed", "bundle"});
      if (SameWord(words[0], "tier")) {
        const uint64_t tier = m_table.Whole(words[1]);
        if (tier > 2) throw std::invalid_argument("htsim has only the tiers 0, 1 and 2");
        section = &m_tiers.try_emplace(tier, fmt::format("tier {}", tier), Where()).first->second;
      } else if (section == &m_top ? isTopKey() : ofTier) {
        section->Add(words[0], m_table.Plain(words[1]), Where());
      } else {
        m_graph.Warn("key " + Lower(words[0]), Where().line, Excerpt(words[0]) + " is not used here");
      }
    }
  }

  const HtsimSection& Tier(uint64_t tier) const { return m_tiers.at(tier); }
  uint64_t Bundle(uint64_t tier) const { return Tier(tier).Has("Bundle") ? Tier(tier).Count("Bundle") : 1; }
  Rate Speed(uint64_t tier) const {
    return Tier(tier).Get("Downlink_speed_Gbps",
                          [](const std::string& value) { return ParseForeignRate(value, "Gbps"); });
  }

  static uint64_t Share(const HtsimSection& section, const std::string& key, uint64_t among,
                        const char* whose) {
    const uint64_t count = section.Count(key);
    if (count % among == 0) return count / among;
    throw InputError(section.PlaceOf(key),
                     fmt::format("{} is {}, which is not a multiple of {}, {}", key, count, among, whose));
  }

  /// Each switch of the tier must have a bundle to each of `below` switches.
  void RequireRadix(uint64_t tier, uint64_t below) const {
    const uint64_t radix = Tier(tier).Count("Radix_Down");
    if (radix == below * Bundle(tier)) return;
    throw InputError(
        Tier(tier).PlaceOf("Radix_Down"),
        fmt::format("Radix_Down is {}, but each switch of tier {} has {} switches below it, with {} links to "
                    "each (its Bundle), which makes {}",
                    radix, tier, below, Bundle(tier), below * Bundle(tier)));
  }

  void CompareOversubscription(uint64_t tier) {
    const HtsimSection& own = Tier(tier);
    const auto ports = [&](const char* key) { return static_cast<double>(own.Count(key)); };
    const double stated = own.Has("Oversubscribed") ? ports("Oversubscribed") : 1;
    const double byPorts = ports("Radix_Down") / ports("Radix_Up");
    const double byRates = byPorts * static_cast<double>(Speed(tier).bitsPerSecond) /
                           static_cast<double>(Speed(tier + 1).bitsPerSecond);
    // Versions of htsim differ in which of the two it means.
    if (stated == byPorts || stated == byRates) return;
    m_graph.Warn(fmt::format("oversubscribed {}", tier), own.PlaceOf("Oversubscribed").line,
                 fmt::format("the radixes and speeds of tier {} give an oversubscription of {:.4g}, not {}; "
                             "the radixes are used",
                             tier, byRates, stated));
  }

  /// Of the links below a tier. A frame crosses two links of each switch that it passes, so half of the
  /// switch's latency on each of its links gives the same times.
  LinkOptions Downlink(uint64_t tier) {
    const auto half = [&](uint64_t at) {
      return Tier(at).Has("Switch_Latency_ns") ? Tier(at).Time("Switch_Latency_ns") / 2 : Duration{0};
    };
    LinkOptions options;
    options.rate = Speed(tier);
    options.delay = std::min(
        Tier(tier).Time("Downlink_Latency_ns") + half(tier) + (tier > 0 ? half(tier - 1) : Duration{0}),
        kLongestTime);
    options.queue = Tier(tier).Queue("Queue_Down");
    return options;
  }

  NodeId AddNodes(const char* kind, uint64_t count) {
    const auto first = static_cast<NodeId>(m_graph.nodes.size());
    for (uint64_t i = 1; i <= count; ++i) m_graph.Declare(fmt::format("{}{}", kind, i), 0);
    return first;
  }

  /// `ends` gives the lower and the upper node of each of `count` bundles.
  template <class EndsOf>
  void Join(uint64_t tier, uint64_t count, EndsOf ends) {
    const auto [lower, upper] = ends(0);
    ListedGraph::Edge model{static_cast<NodeId>(lower), static_cast<NodeId>(upper), Downlink(tier), false,
                            Tier(tier).PlaceOf("Queue_Down").line};
    LinkOptions up;
    if (tier > 0) up.queue = Tier(tier - 1).Queue("Queue_Up");
    m_graph.CombineReverse(model, up);
    const uint64_t bundle = Bundle(tier);
    for (uint64_t i = 0; i < count * bundle; ++i) {
      const auto [a, b] = ends(i / bundle);
      m_graph.AddEdge(static_cast<NodeId>(a), static_cast<NodeId>(b), model.line).options = model.options;
    }
  }

  void Build() {
    const bool three = m_tiers.size() == 3;
    const uint64_t hosts = m_top.Count("Nodes");
    const uint64_t pods = Share(m_top, "Nodes", m_top.Count("Podsize"), "the Podsize");
    const uint64_t rack = Tier(0).Count("Radix_Down");
    const uint64_t torsInPod = Share(m_top, "Podsize", rack, "the Radix_Down of tier 0");
    if (!three && pods > 1)
      throw InputError(m_top.PlaceOf("Podsize"), "two tiers make one pod, so Podsize must equal Nodes");
    const uint64_t aggsInPod = Share(Tier(0), "Radix_Up", Bundle(1), "the Bundle of tier 1");
    const uint64_t coresOfAgg = three ? Share(Tier(1), "Radix_Up", Bundle(2), "the Bundle of tier 2") : 0;
    RequireRadix(1, torsInPod);
    if (three) RequireRadix(2, pods);
    for (uint64_t tier = 0; tier + 1 < m_tiers.size(); ++tier) CompareOversubscription(tier);
    for (const char* key : {"Radix_Up", "Queue_Up", "Oversubscribed"}) {
      const HtsimSection& top = m_tiers.rbegin()->second;
      if (top.Has(key))
        m_graph.Warn(key, top.PlaceOf(key).line,
                     fmt::format("{} is not used, since this is the top tier", key));
    }
    const uint64_t tors = pods * torsInPod;
    const uint64_t aggs = pods * aggsInPod;
    ListedGraph::Expect(hosts + tors + aggs + aggsInPod * coresOfAgg,
                        hosts + tors * aggsInPod * Bundle(1) + (three ? aggs * coresOfAgg * Bundle(2) : 0));
    AddNodes("h", hosts);
    for (ListedGraph::Node& host : m_graph.nodes) host.isHost = true;
    const uint64_t tor = AddNodes(three ? "edge" : "leaf", tors);
    const uint64_t agg = AddNodes(three ? "agg" : "spine", aggs);
    const uint64_t core = AddNodes("core", aggsInPod * coresOfAgg);
    Join(0, hosts, [&](uint64_t i) { return std::pair(i, tor + i / rack); });
    Join(1, tors * aggsInPod, [&](uint64_t i) {
      return std::pair(tor + i / aggsInPod, agg + i / aggsInPod / torsInPod * aggsInPod + i % aggsInPod);
    });
    if (!three) return;
    Join(2, aggs * coresOfAgg, [&](uint64_t i) {
      return std::pair(agg + i / coresOfAgg, core + i / coresOfAgg % aggsInPod + i % coresOfAgg * aggsInPod);
    });
  }

  TextTable m_table;
  ListedGraph& m_graph;
  HtsimSection m_top;
  std::map<uint64_t, HtsimSection> m_tiers;
};

}  // namespace

void ReadHtsimTopology(std::string_view text, ListedGraph& graph) {
  HtsimTreeReader reader(text, graph);
  Blaming(reader.Where(), [&] { reader.Read(); });
}

}  // namespace weft
