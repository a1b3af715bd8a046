#include "virtual-mac/virtual-mac-routing.h"

#include <numeric>

#include "topologies/paths/path-search.h"

namespace weft::sdn {

using Choice = VirtualMacSettings::Choice;

VirtualMacRouting::VirtualMacRouting(Controller& controller, VirtualMacSettings settings,
                                     std::vector<Graph> given)
    : Application(controller),
      m_settings(std::move(settings)),
      m_discovers(given.empty()),
      m_deployed(controller.GetGraph().SwitchCount()),
      m_hostCounts(m_deployed.SwitchCount() + 1),
      m_hostPorts(m_hostCounts.size()),
      m_designs(std::move(given)),
      m_installed(m_hostCounts.size()) {
  for (const Host& host : controller.Hosts()) {
    m_members.emplace(host.mac.bits, Member{&host, m_members.size()});
    m_hostPorts[host.at].push_back(host.port);
    ++m_hostCounts[host.at];
  }
}

void VirtualMacRouting::Send(SwitchId to, std::vector<of::FlowMod> entries) {
  for (of::FlowMod& entry : entries) GetController().Send(to, std::move(entry));
}

void VirtualMacRouting::OnSwitch(SwitchId id) {
  Send(id, {vmac::TransitEntry()});
  for (size_t tree = 0; tree < m_installed[id].size(); ++tree)
    Send(id, TreeEntries(tree, m_installed[id][tree]));
  for (const auto& [mac, member] : m_members) {
    if (member.host->at != id) continue;
    Send(id, vmac::DeliveryEntries(*member.host));
    SendEntries(member);
  }
}

// Trees.

void VirtualMacRouting::OnLinksChanged() {
  const Graph& working = GetController().GetGraph();
  if ((NoteDeployed(m_deployed, working) || m_designs.empty()) && m_discovers)
    m_designs = DiscoverTrees(m_deployed, m_hostCounts, m_settings.treeCount);
  m_trees.clear();
  m_usable.clear();
  for (const Graph& design : m_designs) {
    const std::vector<Hop> links = LinksOf(design);
    const auto works = [&](const Hop& link) { return working.Find(link.from, link.out) != nullptr; };
    if (std::all_of(links.begin(), links.end(), works)) m_usable.push_back(m_trees.size());
    m_trees.push_back(TreeWith(links, working, m_hostCounts));
  }
  if (m_usable.empty()) {
    m_usable.resize(m_trees.size());
    std::iota(m_usable.begin(), m_usable.end(), 0);
  }
  InstallTrees();

  for (auto& [mac, member] : m_members) {
    if (!member.tree) continue;
    // By load, a host stays while it can. The other choices come back to the first when the links do.
    if (m_settings.choice == Choice::Load &&
        std::binary_search(m_usable.begin(), m_usable.end(), *member.tree))
      continue;
    const size_t tree = Choose(member);
    if (std::exchange(member.tree, tree) == tree) continue;
    ++m_moves;
    SendEntries(member);
  }
}

vmac::Branching VirtualMacRouting::BranchingOf(const Graph& tree, SwitchId at) const {
  vmac::Branching branching{m_hostPorts[at], {}};
  if (tree.HopsFrom(at).empty()) return branching;
  for (const Hop& hop : tree.HopsFrom(at)) branching.ports.push_back(hop.out);
  branching.toward.resize(m_hostCounts.size());
  for (SwitchId to = 1; to < m_hostCounts.size(); ++to) {
    if (m_hostCounts[to] == 0) continue;
    for (const Hop& hop : NextHops(tree, at, to)) branching.toward[to] = hop.out;
  }
  return branching;
}

/// The messages reach all the switches at one moment, so no frame meets half of a change.
void VirtualMacRouting::InstallTrees() {
  for (SwitchId at = 1; at < m_installed.size(); ++at) {
    std::vector<vmac::Branching>& installed = m_installed[at];
    installed.resize(std::max(installed.size(), m_trees.size()));
    for (size_t tree = 0; tree < installed.size(); ++tree) {
      vmac::Branching wanted = tree < m_trees.size() ? BranchingOf(m_trees[tree], at) : vmac::Branching();
      if (wanted == installed[tree]) continue;
      if (!installed[tree].ports.empty()) GetController().Remove(at, vmac::OnTree(tree));
      Send(at, TreeEntries(tree, wanted));
      installed[tree] = std::move(wanted);
    }
  }
}

// Hosts.

bool VirtualMacRouting::OnQuestion(const Question& question) {
  const auto found = m_members.find(question.source.bits);
  if (found == m_members.end() || found->second.host->at != question.at || m_trees.empty()) return false;
  Member& member = found->second;
  if (!member.tree) member.tree = Choose(member);
  if (m_settings.choice == Choice::Load) m_poll.SetNoLaterThan(Now() + m_settings.loadInterval);

  const Host* peer = GetController().FindHost(question.destination);
  of::FlowMod entry = peer != nullptr
                          ? vmac::PairEntry(*member.host, *member.tree, *peer)
                          : vmac::SourceEntry(*member.host, *member.tree, question.Arp() != nullptr);
  of::Actions actions = entry.instructions[0].actions;
  if (peer != nullptr) {
    member.realPeers[peer->mac.bits] = peer;
    GetController().Send(question.at, std::move(entry));
  } else {
    member.usesVirtual = true;
    SendEntries(member);
  }
  actions.push_back(of::OutputTo(of::kTable));
  GetController().Release(question, std::move(actions));
  return true;
}

void VirtualMacRouting::SendEntries(const Member& member) {
  if (!member.tree) return;
  const Host& host = *member.host;
  if (member.usesVirtual)
    Send(host.at,
         {vmac::SourceEntry(host, *member.tree, false), vmac::SourceEntry(host, *member.tree, true)});
  for (const auto& [mac, peer] : member.realPeers)
    Send(host.at, {vmac::PairEntry(host, *member.tree, *peer)});
}

size_t VirtualMacRouting::Choose(const Member& member) const {
  if (m_settings.choice == Choice::Load) return LeastLoaded(member.host->at);
  if (m_settings.choice == Choice::Hops)
    return ClosestTree(member.index, member.host->at, m_trees, m_usable, m_hostCounts);
  return DealTree(member.index, m_trees.size(), m_usable, GetController().Seed());
}

// Load.

/// The tree whose busiest link away from `from` has lately carried least, and then that with the fewest
/// hosts.
size_t VirtualMacRouting::LeastLoaded(SwitchId from) const {
  // So that a few probes and ARP frames decide nothing.
  constexpr uint64_t kStepBytes = 16 << 10;
  std::vector<std::pair<uint64_t, size_t>> scores(m_trees.size());
  for (const auto& [mac, member] : m_members) {
    if (member.tree && *member.tree < scores.size()) ++scores[*member.tree].second;
  }
  for (const size_t tree : m_usable) {
    const std::vector<uint64_t>& distances = m_trees[tree].DistancesTo(from);
    for (const Hop& link : LinksOf(m_trees[tree])) {
      const Hop away = distances[link.from] < distances[link.to] ? link : link.Reversed();
      const auto load = m_loads.find({away.from, away.out});
      if (load != m_loads.end() && distances[away.from] != kNoPath)
        scores[tree].first = std::max(scores[tree].first, load->second.recent / kStepBytes);
    }
  }
  return *std::min_element(m_usable.begin(), m_usable.end(),
                           [&](size_t a, size_t b) { return scores[a] < scores[b]; });
}

void VirtualMacRouting::Poll() {
  m_poll.Set(Now() + m_settings.loadInterval);
  if (GetController().GetChannel().IdleAt() > Now() + m_settings.loadInterval) return;
  for (SwitchId at = 1; at < m_hostCounts.size(); ++at)
    GetController().Send(at, of::MultipartRequest{of::Part::Ports});
}

void VirtualMacRouting::OnMessage(SwitchId from, const of::Message& message) {
  const auto* reply = message.As<of::MultipartReply>();
  const auto* ports = reply != nullptr ? std::get_if<std::vector<of::PortStatistics>>(&reply->body) : nullptr;
  if (ports == nullptr) return;
  for (const of::PortStatistics& port : *ports) {
    PortLoad& load = m_loads[{from, port.port}];
    load = {port.sent.bytes, port.sent.bytes - std::min(load.total, port.sent.bytes)};
  }
}

}  // namespace weft::sdn
