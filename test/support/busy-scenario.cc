#include "support/busy-scenario.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <initializer_list>

#include "engine/random.h"
#include "network/network-queues.h"
#include "scenario/scenario.h"

namespace weft::test {

namespace {

/// Draws one of some texts.
struct AnyText {
  const char* operator()(std::initializer_list<const char*> choices) const {
    return choices.begin()[random.Below(choices.size())];
  }

  Random& random;
};

/// Adds a [buffer] with PFC that has `spare` bytes beyond its headroom, and the `more` keys.
std::string WithBuffer(const std::string& text, uint64_t spare, const std::string& more) {
  const std::string buffer = "buffer = {pfc = true" + more;
  const Scenario scenario = ParseScenario(text + buffer + ", size = '1GB'}", "s.toml");
  uint64_t headroom = 0;
  for (NodeId node = 0; node < scenario.topology.Nodes().size(); ++node)
    headroom = std::max(headroom, HeadroomOf(scenario.topology, *scenario.queues, node));
  return fmt::format("{}{}, size = {}}}\n", text, buffer, headroom + spare);
}

}  // namespace

std::string IncastScenario(const std::string& topology, uint64_t seed, bool roce) {
  Random random(seed, "incast");
  const AnyText any{random};
  std::string text = topology.substr(0, topology.rfind('}'));
  text +=
      any({", rate = '1Gbps'", ", rate = '25Gbps'", ", rate = '100Gbps'", ", rate = '10Gbps', mtu = 9000"});
  text += any({"", ", delay = '50ns'", ", delay = '4us'", ", switch_delay = '700ns'"});
  text += any({"", ", ecn_threshold = '5kB', ecn_max = '200kB', ecn_probability = 0.01"});
  text += fmt::format("}}\nseed = {}\nhosts = {{arp = '{}'", seed, any({"dynamic", "static"}));
  if (roce) {
    text += any({", rdma.congestion_control = 'none'", ", rdma.payload = 1440", ", rdma.payload = 200"});
    text += any({"", ", rdma.recovery = 'selective'"});
  }
  // The second incast finds the entries that a controller has made for the first.
  text += fmt::format(
      "}}\ntraffic = [{{kind = '{0}', pattern = 'all-to-one', to = 'h1', size = '150kB'}}, "
      "{{kind = '{0}', pattern = 'all-to-one', to = 'h1', size = '100kB', start = '50ms'}}, "
      "{{kind = '{0}', pattern = 'incast', senders = 3, size = '40kB', bursts = 4, gap = '30us', priority = "
      "{1}}}, "
      "{{kind = '{0}', pattern = 'permutation', size = '60kB'}}, {{pattern = 'shift', offset = 1, size = "
      "'30kB'}}]\n",
      roce ? "rdma" : "tcp", random.Below(8));
  const uint64_t spare = random.Below(2) * random.Below(60'000);
  return WithBuffer(text, spare, any({"", ", pfc_alpha = 0.25", ", scheduler = 'weighted'"}));
}

std::string BusyScenario(const std::string& topology, uint64_t seed, bool lossless) {
  Random random(seed, "busy");
  const AnyText any{random};
  const Topology built = ParseScenario(topology, "s.toml", {fmt::format("seed={}", seed)}).topology;
  const auto nameOf = [&](NodeId node) { return built.GetNode(node).name; };
  const auto hasNoTwin = [&](const Topology::Link& each) {
    const auto& ports = built.GetNode(each.a).ports;
    return std::count_if(ports.begin(), ports.end(), [&](const auto& port) { return port.peer == each.b; }) ==
           1;
  };
  std::vector<Topology::Link> links;
  std::copy_if(built.Links().begin(), built.Links().end(), std::back_inserter(links), hasNoTwin);
  const Topology::Link& link = links.at(random.Below(links.size()));
  const std::string ends = fmt::format("['{}', '{}']", nameOf(link.a), nameOf(link.b));
  std::string victim;
  while (victim.empty()) {
    const auto node = static_cast<NodeId>(random.Below(built.Nodes().size()));
    if (!built.GetNode(node).isHost) victim = nameOf(node);
  }

  std::string text = topology.substr(0, topology.rfind('}'));
  text += fmt::format(", queue = '{}'", any({"8p", "30p", "20kB"}));
  text += any({"", ", loss = 0.002", ", ecn_threshold = '4p'"});
  text += any({"", "", ", switch_delay = '300ns'", ", detection = '50us'"});
  text += fmt::format("}}\nseed = {}\n{}\n", seed, any({"duration = '12ms'", "warmup = '1ms'"}));
  text += fmt::format("hosts = {{give_up = '60ms', arp_retry = '2ms', syn_timeout = '2ms', min_rto = '1ms'{}",
                      seed % 2 == 0 ? ", jitter = '0s'" : "");
  text += fmt::format(", arp = '{}'", any({"dynamic", "dynamic", "static"}));
  text += any({"", ", repath = 'plb', plb_rounds = 1"});
  if (lossless)
    text += any({", rdma.timeout = '1ms'", ", rdma = {timeout = '0.3ms', recovery = 'selective'}"});
  text += fmt::format(", tcp = '{}'}}\ntraffic = [", any({"newreno", "cubic"}));
  if (lossless) {
    text += R"({kind = 'rdma', pattern = 'all-to-one', to = 'h1', size = '50kB'},
               {kind = 'rdma', pattern = 'random', size = '10kB', load = 0.2, flows = 30, priority = 5},
               {kind = 'rdma', pattern = 'all-reduce', from = ['h1', 'h2', 'h4'], size = '30kB'},)";
  }
  text += R"({pattern = 'shift', offset = 2, size = '60kB', gap = '0s'},
                        {pattern = 'random', size = '15kB', load = 0.3, flows = 30},
                        {kind = 'udp', pattern = 'shift', offset = 1, size = '20kB', start = '1ms', gap = '0.1ms'},
                        {kind = 'ping', pattern = 'shift', offset = 3, count = 4, interval = '1ms', gap = '0s'},
                        {pattern = 'all-gather', from = ['h3', 'h1', 'h2'], size = '30kB', start = '0.3ms'}]
)";
  text += fmt::format(
      "event = [{{at = '0.7ms', link_down = {0}, {2}}}, {{at = '1.5ms', switch_down = '{1}'}}, "
      "{{at = '2.5ms', link_up = {0}}}, {{at = '4ms', switch_up = '{1}'}}, "
      "{{at = '0.3ms', link_change = {0}, {3}}}, {{at = '0.5ms', link_change = {{random = 1}}, rate = "
      "'2Gbps'}}, "
      "{{at = '{4}', host_down = 'h2'}}, {{at = '5ms', host_up = 'h2'}}]\n"
      "watch = [{{link = {0}, interval = '0.1ms'}}, {{flow = 1, interval = '0.1ms'}}, {{tables_at = "
      "'2ms'}}]\n",
      ends, victim, any({"silent = true", "silent = false", "one_way = true"}),
      any({"rate = '200Mbps'", "delay = '300ns'", "delay = '80us', loss = 0.01"}), any({"0.9ms", "4.5ms"}));
  // Hedera must have its turn within so short a run.
  text += "forwarding = {hedera = {interval = '2.5ms'}}\n";
  text += fmt::format("output = {{changes = true, pcap = ['{}', '{}']}}\n", nameOf(link.a), victim);
  return lossless ? WithBuffer(text, 80'000, any({"", ", policy = 'red'", ", scheduler = 'weighted'"}))
                  : text;
}

int Rounds() {
  const char* rounds = std::getenv("WEFT_CONTRACT_ROUNDS");
  return rounds != nullptr ? std::stoi(rounds) : 1;
}

}  // namespace weft::test
