#include "traffic/patterns/listed-pairs.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "traffic/flow.h"

namespace weft::among {
namespace {

constexpr const char* kOnlyItself = "`from` and `to` name the same host, which cannot send to itself";

/// The pairs for which `keeps` holds.
template <class Test>
PairSet Crossed(const PatternContext& context, const HostLists& lists, Test keeps) {
  if (lists.senders.size() * lists.receivers.size() > 2 * Workload::kMostFlows) {
    throw std::invalid_argument(
        fmt::format("{} senders times {} receivers are too many pairs to list; use the pattern \"random\"",
                    lists.senders.size(), lists.receivers.size()));
  }
  std::vector<HostPair> pairs;
  for (const uint32_t source : lists.senders) {
    for (const uint32_t destination : lists.receivers) {
      if (source != destination && keeps(source, destination)) pairs.push_back({source, destination});
    }
  }
  if (pairs.empty()) throw std::invalid_argument(kOnlyItself);
  return PairSet::Listed(std::move(pairs), context.hosts);
}

/// A random sender, to a random receiver of another class.
template <class Classify>
PairSet RandomApart(const PatternContext& context, HostLists lists, Classify classOf, const char* otherwise) {
  const auto byClass = [classOf](uint32_t a, uint32_t b) { return classOf(a) < classOf(b); };
  std::vector<uint32_t>& senders = lists.senders;
  std::vector<uint32_t>& receivers = lists.receivers;
  std::stable_sort(receivers.begin(), receivers.end(), byClass);
  const auto hasNobody = [&](uint32_t host) {
    return classOf(receivers.front()) == classOf(host) && classOf(receivers.back()) == classOf(host);
  };
  senders.erase(std::remove_if(senders.begin(), senders.end(), hasNobody), senders.end());
  if (senders.empty()) throw std::invalid_argument(otherwise);
  const auto rateOf = [&](const std::vector<uint32_t>& hosts) {
    double sum = 0;
    for (const uint32_t host : hosts) sum += static_cast<double>(context.hosts[host].rate.bitsPerSecond);
    return sum;
  };
  const auto draw = [senders, receivers, byClass](uint64_t /*index*/, Random& random) -> HostPair {
    const uint32_t source = senders[random.Below(senders.size())];
    const auto [first, last] = std::equal_range(receivers.begin(), receivers.end(), source, byClass);
    const auto alike = static_cast<uint64_t>(last - first);
    const uint64_t nth = random.Below(receivers.size() - alike);
    return {source, receivers[nth < static_cast<uint64_t>(first - receivers.begin()) ? nth : nth + alike]};
  };
  return {senders.size(), std::min(rateOf(senders), rateOf(receivers)), draw, true};
}

std::map<uint32_t, size_t> PlacesIn(const std::vector<uint32_t>& hosts) {
  std::map<uint32_t, size_t> places;
  for (const uint32_t host : hosts) places.emplace(host, places.size());
  return places;
}

}  // namespace

PairSet EveryPair(const PatternContext& context, const HostLists& lists) {
  return Crossed(context, lists, [](uint32_t /*source*/, uint32_t /*destination*/) { return true; });
}

PairSet EveryUnorderedPair(const PatternContext& context, const HostLists& lists) {
  const auto senders = PlacesIn(lists.senders);
  const auto receivers = PlacesIn(lists.receivers);
  return Crossed(context, lists, [&](uint32_t source, uint32_t destination) {
    const auto back = senders.find(destination);
    return back == senders.end() || receivers.count(source) == 0 || senders.at(source) < back->second;
  });
}

PairSet RandomPairs(const PatternContext& context, const HostLists& lists) {
  return RandomApart(
      context, lists, [](uint32_t host) { return host; }, kOnlyItself);
}

PairSet InterRackPairs(const PatternContext& context, const HostLists& lists) {
  return RandomApart(
      context, lists, [&hosts = context.hosts](uint32_t host) { return hosts[host].rack; },
      "inter-rack traffic needs a sender and a receiver in different racks");
}

PairSet MatchedPairs(const PatternContext& context, const HostLists& lists) {
  if (lists.senders.size() == 1 && lists.senders == lists.receivers) throw std::invalid_argument(kOnlyItself);
  HostLists drawn = lists;
  const bool fewerSenders = lists.senders.size() <= lists.receivers.size();
  std::vector<HostPair> pairs(std::min(lists.senders.size(), lists.receivers.size()));
  // At least one shuffle in three leaves no host with itself.
  do {
    context.random.Shuffle(fewerSenders ? drawn.receivers : drawn.senders);
    for (size_t i = 0; i < pairs.size(); ++i) pairs[i] = {drawn.senders[i], drawn.receivers[i]};
  } while (std::any_of(pairs.begin(), pairs.end(),
                       [](const HostPair& pair) { return pair.source == pair.destination; }));
  return PairSet::Listed(std::move(pairs), context.hosts);
}

PairSet ShiftedPairs(const PatternContext& context, const HostLists& lists) {
  const auto places = PlacesIn(lists.receivers);
  const size_t count = lists.receivers.size();
  std::vector<HostPair> pairs;
  for (const uint32_t source : lists.senders) {
    const auto own = places.find(source);
    const size_t place = own != places.end() ? own->second : pairs.size();
    pairs.push_back({source, lists.receivers[(place + context.offset % count) % count]});
    if (pairs.back().destination != source) continue;
    throw std::invalid_argument(
        fmt::format("offset {} sends a host to itself among the {} receivers", context.offset, count));
  }
  return PairSet::Listed(std::move(pairs), context.hosts);
}

}  // namespace weft::among
