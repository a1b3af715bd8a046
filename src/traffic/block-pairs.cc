#include "traffic/block-pairs.h"

#include <fmt/format.h>

#include <numeric>

#include "traffic/schedule.h"

namespace weft {
namespace {

/// A pattern that keeps to some of the hosts.
class LimitedPattern final : public TrafficPattern {
 public:
  LimitedPattern(const TrafficPattern& kind, HostLists lists, uint64_t offset)
      : m_kind(kind), m_lists(std::move(lists)), m_offset(offset) {}

  PairSet Pairs(const PatternContext& context) const override {
    return m_kind.PairsAmong({context.hosts, {}, m_offset, context.random}, m_lists);
  }

 private:
  const TrafficPattern& m_kind;
  HostLists m_lists;
  uint64_t m_offset;
};

std::vector<uint32_t> HostsNamed(const TrafficSettings& block, const std::string& key,
                                 const std::vector<std::string>& names, const TrafficContext& context) {
  std::vector<uint32_t> hosts(names.empty() ? context.hosts.size() : 0);
  std::iota(hosts.begin(), hosts.end(), 0);
  std::vector<bool> seen(context.hosts.size());
  for (const std::string& name : names) {
    hosts.push_back(Blaming(block.origin.Of(key), [&] { return context.directory.named(name); }));
    if (seen[hosts.back()]) RefuseKey(block, key, fmt::format("{}: {} is listed twice", key, Quoted(name)));
    seen[hosts.back()] = true;
  }
  return hosts;
}

PartedPattern LayAmongLists(TrafficSettings& block, const TrafficContext& context, uint64_t index) {
  const TrafficPattern& kind = block.GetPattern();
  HostLists lists = ListsOf(block, context);
  if (kind.Takes().offset && !block.offset) block.offset = lists.receivers.size() / 2;
  // The user has chosen the hosts, so the pattern does not keep to the connected parts.
  std::vector<Endpoint> hosts = context.hosts;
  for (Endpoint& host : hosts) host.part = 0;
  const LimitedPattern limited(kind, std::move(lists), block.offset.value_or(0));
  return Blaming(block.origin.Of(block.pattern ? "pattern" : "to"),
                 [&] { return PartedPattern(limited, hosts, {}, 0, context.seed, index); });
}

PartedPattern LayOverAll(TrafficSettings& block, const TrafficContext& context, uint64_t index) {
  const TrafficPattern& kind = block.GetPattern();
  const auto host = [&](const std::string& key, const std::optional<std::string>& name) -> uint32_t {
    return name ? Blaming(block.origin.Of(key), [&] { return context.directory.named(*name); }) : 0;
  };
  const Pattern::Pair named{host("from", block.from), host("to", block.to)};
  if (&kind == &OnePairPattern() && named.source == named.destination)
    RefuseKey(block, "to", fmt::format("the flow goes from {} to itself", Quoted(*block.to)));
  const uint64_t hosts = context.hosts.size();
  if (kind.Takes().offset && hosts >= 2) {
    if (!block.offset) block.offset = hosts / 2;
    if (*block.offset % hosts == 0) {
      RefuseKey(block, "offset",
                fmt::format("offset {} sends each of the {} hosts to itself", *block.offset, hosts));
    }
  }
  return Blaming(block.origin.Of("pattern"), [&] {
    return PartedPattern(kind, context.hosts, named, block.offset.value_or(0), context.seed, index);
  });
}

}  // namespace

void DropIdleNames(TrafficSettings& block, Warnings& warnings) {
  const auto drop = [&](const char* key, std::optional<std::string>& name) {
    if (!std::exchange(name, std::nullopt)) return;
    warnings.push_back(block.origin.Of(key).Say(fmt::format(
        "{0} has no effect on this pattern with format = 1; write it as a list to limit the pattern", key)));
  };
  if (block.GetGroupPattern() != nullptr) return;
  if (!block.GetPattern().Takes().from) drop("from", block.from);
  if (!block.GetPattern().Takes().to) drop("to", block.to);
}

HostLists ListsOf(const TrafficSettings& block, const TrafficContext& context) {
  return {HostsNamed(block, "from", block.Senders(), context),
          HostsNamed(block, "to", block.Receivers(), context)};
}

PartedPattern LayPattern(TrafficSettings& block, const TrafficContext& context, uint64_t index,
                         Warnings& warnings) {
  const TrafficPattern::Keys takes = block.GetPattern().Takes();
  bool limited = false;
  const auto check = [&](const std::string& key, bool needed, bool one, bool list) {
    limited = limited || list || (one && !needed);
    if (!needed || one || list) return;
    if (!block.pattern) RefuseKey(block, key, "traffic needs from and to, or a pattern such as \"random\"");
    RefuseKey(block, "pattern", fmt::format("this pattern needs {}, as in {} = \"h1\"", key, key));
  };
  check("from", takes.from, block.from.has_value(), !block.fromList.empty());
  check("to", takes.to, block.to.has_value(), !block.toList.empty());
  PartedPattern pattern = limited ? LayAmongLists(block, context, index) : LayOverAll(block, context, index);
  if (pattern.PartCount() == 1) return pattern;
  warnings.push_back(block.origin.Of("pattern").Say(
      fmt::format("the hosts are in {} unconnected parts, unreachable from each other; the pattern only "
                  "pairs hosts of the same part, and leaves out {} hosts",
                  pattern.PartCount(), pattern.LeftOut())));
  return pattern;
}

}  // namespace weft
