// The parts of which a run in windows is made, each against a plain model.

#include <rapidcheck.h>

#include <map>
#include <set>

#include "fabric/waiting-frames.h"
#include "fabric/windows/arrival-order.h"
#include "scenario/scenario.h"
#include "support/bench.h"
#include "support/contract.h"
#include "topologies/paths/distances.h"
#include "topologies/paths/first-hops.h"
#include "topologies/paths/partition.h"

namespace weft::test {
namespace {

TEST(Calendar, GivesEachArrivalOnceInTheOrderOfTheSlots) {
  UseScheduler("wheel");
  EXPECT_TRUE(rc::check([](uint64_t seed) {
    constexpr unsigned kBits = 4;
    Random random(seed, "calendar");
    Calendar calendar({kBits, 64});
    const std::array<ns3::Ptr<Port>, 2> ports{ns3::CreateObject<Port>(), ns3::CreateObject<Port>()};
    std::map<int64_t, std::set<uint32_t>> model;  // the places in each slot; odd ones are of the second port
    std::vector<Arrival> taken;
    int64_t open = 1;
    uint32_t place = 0;
    for (int step = 0; step < 200; ++step) {
      for (uint64_t burst = random.Below(3) << random.Below(7); burst > 0; --burst, ++place) {
        // Some are beyond the ring.
        const auto due =
            (open << kBits) + static_cast<int64_t>(random.Below(uint64_t{1} << random.Below(13)));
        calendar.Add({Duration(due), nullptr, ns3::PeekPointer(ports[place % 2]), place, 0});
        model[due >> kBits].insert(place);
      }
      if (random.Below(20) == 0) {
        std::vector<Arrival> recalled;
        calendar.Recall(*ports[1], Duration((open << kBits) + (1 << 13)), recalled);
        for (const Arrival& each : recalled) {
          const auto slot = model.find(each.due.count() >> kBits);
          RC_ASSERT(slot != model.end() && slot->second.erase(each.place) == 1U);
          if (slot->second.empty()) model.erase(slot);
        }
        for (const auto& slot : model) {
          for (const uint32_t left : slot.second) RC_ASSERT(left % 2 == 0U);
        }
      }
      RC_ASSERT(calendar.Next() == (model.empty() ? kNever : Duration(model.begin()->first << kBits)));
      if (model.empty()) continue;
      const size_t count = calendar.TakeNext(taken);
      std::set<uint32_t> places;
      for (size_t i = 0; i < count; ++i) places.insert(taken[i].place);
      RC_ASSERT(count == places.size() && places == model.begin()->second);
      open = model.begin()->first + 1;
      model.erase(model.begin());
    }
  }));
  ns3::Simulator::Destroy();
}

TEST(ArrivalOrder, SortsAsComparingWouldAndKeepsANodesTiesTogether) {
  UseScheduler("wheel");
  EXPECT_TRUE(rc::check([](uint64_t seed, bool byNode) {
    constexpr unsigned kBits = 16;
    Random random(seed, "arrivals");
    const TieOrder ties(seed);
    const uint64_t instants = uint64_t{1} << random.Below(kBits + 1);
    const uint64_t spacing = random.Below(2) == 0 ? 1 : (uint64_t{1} << kBits) / instants;
    const uint64_t nodes = uint64_t{1} << random.Below(12);
    std::vector<Arrival> arrivals(random.Below(uint64_t{2} << random.Below(11)));
    for (uint32_t i = 0; i < arrivals.size(); ++i) {
      arrivals[i] = {Duration((5 << kBits) + random.Below(instants) * spacing), nullptr, nullptr, i,
                     static_cast<uint32_t>(random.Below(nodes))};
    }
    std::vector<Arrival> expected = arrivals;
    const auto key = [&](const Arrival& each) {
      return std::tuple(each.due, byNode ? each.node : 0, TieOrder::Rank(ties.SaltAt(each.due), each.place));
    };
    std::sort(expected.begin(), expected.end(), [&](auto& a, auto& b) { return key(a) < key(b); });

    std::vector<Arrival> sorted(arrivals.size());
    ArrivalOrder(ties, kBits, byNode).Sort(arrivals.data(), arrivals.size(), sorted.data());
    std::set<std::pair<Duration, uint32_t>> begun;
    for (size_t i = 0; i < sorted.size(); ++i) {
      RC_ASSERT(sorted[i].due == expected[i].due);
      const bool goesOn = i > 0 && sorted[i - 1].due == sorted[i].due && sorted[i - 1].node == sorted[i].node;
      RC_ASSERT(!byNode || goesOn || begun.emplace(sorted[i].due, sorted[i].node).second);
    }
    // The nodes of an instant may come in any order.
    std::stable_sort(sorted.begin(), sorted.end(), [&](auto& a, auto& b) {
      return byNode && std::pair(a.due, a.node) < std::pair(b.due, b.node);
    });
    for (size_t i = 0; i < sorted.size(); ++i) RC_ASSERT(sorted[i].place == expected[i].place);
  }));
  ns3::Simulator::Destroy();
}

TEST(WaitingFrames, CountAsAListOfThemWould) {
  EXPECT_TRUE(rc::check([](uint64_t seed) {
    Random random(seed, "waiting");
    WaitingFrames waiting;
    std::map<Duration, std::pair<uint32_t, bool>> model;  // by their starts
    Duration now{0};
    Duration busyUntil{1};
    for (int step = 0; step < 300; ++step) {
      if (random.Below(4) > 0) {
        const auto length = static_cast<uint32_t>(60 + random.Below(65'000));
        const bool reserved = random.Below(3) == 0;
        // Some take longer than one word can say.
        const Duration ends = busyUntil + Duration(1 + random.Below(uint64_t{1} << random.Below(50)));
        waiting.Add(busyUntil, ends, length, reserved);
        model[std::exchange(busyUntil, ends)] = {length + 4, reserved};
      } else {
        now += Duration(random.Below(static_cast<uint64_t>((busyUntil - now).count())));
        waiting.CatchUp(now);
        model.erase(model.begin(), model.upper_bound(now));
      }
      uint32_t bytes = 0;
      uint32_t unreserved = 0;
      for (const auto& [starts, frame] : model) {
        bytes += frame.first;
        unreserved += frame.second ? 0 : frame.first;
      }
      RC_ASSERT(waiting.Frames() == model.size() && waiting.Bytes() == bytes &&
                waiting.UnreservedBytes() == unreserved);
    }
  }));
}

TEST(TimingWheel, FindsItsFirstEntryUpToALimitAndTakesEarlierOnesAfterwards) {
  EXPECT_TRUE(rc::check([](uint64_t seed) {
    Random random(seed, "limits");
    const auto wheel = std::make_unique<TimingWheel>();
    std::vector<WheelEntry> entries(50);
    std::multimap<Duration, WheelEntry*> model;
    Duration now{0};
    const auto soon = [&] { return now + Duration(random.Below(4) << random.Below(50)); };
    for (int step = 0; step < 500; ++step) {
      WheelEntry& entry = entries[random.Below(entries.size())];
      if (entry.next == nullptr) {
        entry.due = soon();
        wheel->Insert(entry);
        model.emplace(entry.due, &entry);
        continue;
      }
      RC_ASSERT(wheel->Horizon() <= model.begin()->first);
      const Duration limit = soon();
      WheelEntry* first = wheel->FirstUntil(limit);
      RC_ASSERT(first == (model.begin()->first <= limit ? model.begin()->second : nullptr));
      now = first != nullptr ? first->due : limit;
      if (first == nullptr) continue;
      wheel->Remove(*first);
      model.erase(model.begin());
    }
  }));
}

std::set<size_t> PortsToward(size_t target, const FirstHops::Ports& ports) {
  std::set<size_t> found;
  for (size_t i = 0; i < ports.count; ++i) {
    if ((ports.targets[i] >> target & 1) != 0) found.insert(i + 1);
  }
  return found;
}

TEST(FirstHops, AreThoseOfASearchForEachTarget) {
  std::vector<std::string> topologies = SmallTopologies();
  topologies.emplace_back("topology = {kind = 'bcube', n = 3, level = 1, relay = false}");
  for (uint64_t seed = 1; seed <= 8; ++seed) topologies.push_back(RandomGraph(seed));
  Random random(1, "cuts");
  for (const std::string& text : topologies) {
    const Topology topology = ParseScenario(text, "s.toml", {}).topology;
    std::vector<uint64_t> weights;
    for (const Topology::Link& link : topology.Links())
      weights.insert(weights.end(), 2, random.Below(8) == 0 ? kUnreachable : link.RoutingCost());
    std::vector<NodeId> nodes;
    for (NodeId node = 0; node < topology.Nodes().size(); ++node) {
      if (topology.Forwards(node)) nodes.push_back(node);
    }
    ASSERT_LT(nodes.size(), 64U);
    FirstHops hops(topology, weights);
    hops.Search(nodes.data(), (uint64_t{1} << nodes.size()) - 1);
    PathFinder finder(topology, weights);
    for (size_t target = 0; target < nodes.size(); ++target) {
      finder.DistancesFrom(nodes[target]);
      for (const NodeId node : nodes) {
        std::set<size_t> expected;
        for (const PathFinder::Edge& edge : finder.EdgesOf(node)) {
          if (finder.LeadsToSource(node, edge)) expected.insert(edge.port);
        }
        EXPECT_EQ(PortsToward(target, hops.PortsOf(node)), expected)
            << text << " from " << node << " to " << nodes[target];
      }
    }
  }
}

TEST(Partition, DealsOutAFatTreeEvenlyAndKeepsHostsWithTheirRacks) {
  const Topology topology = ParseScenario("topology = {k = 16}", "s.toml", {}).topology;
  for (const size_t count : {2, 3, 5, 16}) {
    const std::vector<uint16_t> parts = Partition(topology, count);
    std::vector<double> ports(count);
    for (NodeId node = 0; node < parts.size(); ++node)
      ports.at(parts[node]) += static_cast<double>(topology.GetNode(node).ports.size());
    const double even = 2 * static_cast<double>(topology.Links().size()) / static_cast<double>(count);
    EXPECT_THAT(ports, testing::Each(testing::DoubleNear(even, even / 10))) << count;
    for (const NodeId host : topology.Hosts()) EXPECT_EQ(parts[host], parts[topology.EntryOf(host)]);
  }
}

}  // namespace
}  // namespace weft::test
