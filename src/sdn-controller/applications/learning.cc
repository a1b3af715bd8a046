#include "sdn-controller/applications/learning.h"

#include "sdn-controller/controller.h"
#include "topologies/paths/path-search.h"

namespace weft::sdn {

std::vector<Hop> HopsToParents(const Graph& graph) {
  std::vector<Hop> up(graph.SwitchCount() + 1);
  for (SwitchId root = 1; root < up.size(); ++root) {
    if (up[root].from != 0 || graph.HopsFrom(root).empty()) continue;
    for (SwitchId at = root + 1; at < up.size(); ++at) {
      if (graph.DistancesTo(root)[at] != kNoPath) up[at] = NextHops(graph, at, root).front();
    }
  }
  return up;
}

Graph LearningTree(const Graph& graph) {
  Graph tree(graph.SwitchCount());
  for (const Hop& hop : HopsToParents(graph)) {
    if (hop.from != 0) tree.Join(hop);
  }
  return tree;
}

Learning::Learning(Controller& controller, uint16_t idleTimeout)
    : Application(controller),
      m_idleTimeout(idleTimeout),
      m_up(controller.GetGraph().SwitchCount() + 1),
      m_treePorts(m_up.size()),
      m_learnt(m_up.size()) {}

bool Learning::OnQuestion(const Question& question) {
  Controller& controller = GetController();
  const Host* source = controller.FindHost(question.source);
  if (source == nullptr || Towards(question.at, *source) != question.in) return false;
  FlatTable<PortNumber>& learnt = m_learnt[question.at];
  learnt[question.source.bits] = question.in;
  const PortNumber* out = learnt.Find(question.destination.bits);
  if (out == nullptr) {
    Flood(question);
    return true;
  }
  if (*out == question.in) return false;
  of::FlowMod entry = Controller::Entry(Between(question.source, question.destination), {of::OutputTo(*out)});
  entry.match.emplace_back(of::Field::InPort, question.in);
  entry.idleTimeout = m_idleTimeout;
  entry.buffer = question.message.buffer;
  controller.Send(question.at, std::move(entry));
  if (question.message.buffer == of::kAny) controller.Release(question, *out);
  return true;
}

void Learning::Flood(const Question& question) {
  std::vector<PortNumber> ports = GetController().EdgePorts(question.at);
  ports.insert(ports.end(), m_treePorts[question.at].begin(), m_treePorts[question.at].end());
  of::Actions actions;
  for (const PortNumber port : ports) {
    if (port != question.in) actions.push_back(of::OutputTo(port));
  }
  GetController().Release(question, std::move(actions));
}

PortNumber Learning::Towards(SwitchId at, const Host& host) const {
  if (host.at == at) return host.port;
  for (const Hop* hop = &m_up[host.at]; hop->from != 0; hop = &m_up[hop->to]) {
    if (hop->to == at) return hop->in;
  }
  return m_up[at].out;
}

void Learning::OnLinksChanged() {
  const std::vector<Hop> up = HopsToParents(GetController().GetGraph());
  if (up == m_up) return;
  m_up = up;
  m_treePorts.assign(up.size(), {});
  for (SwitchId at = 1; at < up.size(); ++at) {
    if (up[at].from != 0) m_treePorts[at].push_back(up[at].out);
    if (up[at].from != 0) m_treePorts[up[at].to].push_back(up[at].in);
    if (std::exchange(m_learnt[at], {}).Size() > 0) GetController().Remove(at, {});
  }
}

}  // namespace weft::sdn
