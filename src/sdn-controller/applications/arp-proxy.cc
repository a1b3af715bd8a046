#include "sdn-controller/applications/arp-proxy.h"

#include "fabric/wire/arp.h"
#include "sdn-controller/controller.h"

namespace weft::sdn {

bool ArpProxy::OnQuestion(const Question& question) {
  Controller& controller = GetController();
  const wire::Arp* arp = question.Arp();
  if (arp == nullptr && !question.destination.IsGroup()) return false;
  // If it came by way of another switch, it has been dealt with there.
  const Host* sender = controller.FindHost(question.source);
  const bool fresh = sender != nullptr && sender->at == question.at && sender->port == question.in;
  const Host* target = arp != nullptr ? controller.FindHost(arp->targetIp.Get()) : nullptr;
  if (target != nullptr && target != sender && sender != nullptr &&
      (fresh || !question.destination.IsGroup())) {
    if (arp->operation == wire::Arp::kRequest) {
      Reply(*target, arp->targetIp, *sender, arp->senderIp);
    } else {
      Reply(*sender, arp->senderIp, *target, arp->targetIp);
    }
  } else if (fresh && question.destination.IsGroup()) {
    Spread(question);
  }
  controller.Discard(question);
  return true;
}

void ArpProxy::Reply(const Host& target, IpAddress targetIp, const Host& asker, IpAddress askerIp) {
  of::Octets frame(Frame::kMinimumLength);
  WriteArp(frame.data(), wire::Arp::kReply, asker.mac, {AddressOf(target, asker), targetIp},
           {asker.mac, askerIp});
  GetController().Emit(asker.at, {asker.port}, frame);
}

void ArpProxy::Spread(const Question& question) {
  Controller& controller = GetController();
  const Graph& graph = controller.GetGraph();
  const std::vector<uint64_t>& distances = graph.DistancesTo(question.at);
  // A stub passes a flood only to and from its own server, which is on its last port.
  const auto serverPort = [&](SwitchId at) { return controller.GetDiscovery().PortsOf(at).size() - 1; };
  const bool confined = graph.IsStub(question.at) && question.in != serverPort(question.at);
  for (SwitchId at = 1; at < distances.size() && question.message.buffer == of::kAny; ++at) {
    if (distances[at] == kNoPath || (confined && at != question.at)) continue;
    std::vector<PortNumber> ports = controller.EdgePorts(at);
    if (graph.IsStub(at) && (confined || at != question.at))
      ports = {static_cast<PortNumber>(serverPort(at))};
    if (at == question.at) ports.erase(std::remove(ports.begin(), ports.end(), question.in), ports.end());
    controller.Emit(at, ports, question.message.data);
  }
}

}  // namespace weft::sdn
