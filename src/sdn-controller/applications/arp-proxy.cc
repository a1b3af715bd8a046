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
      Reply(*target, *sender, arp->senderIp);
    } else {
      Reply(*sender, *target, arp->targetIp);
    }
  } else if (fresh && question.destination.IsGroup()) {
    Spread(question);
  }
  controller.Discard(question);
  return true;
}

void ArpProxy::Reply(const Host& target, const Host& asker, IpAddress askerIp) {
  if (!target.ip) return;
  of::Octets frame(Frame::kMinimumLength);
  WriteArp(frame.data(), wire::Arp::kReply, asker.mac, {AddressOf(target, asker), *target.ip},
           {asker.mac, askerIp});
  GetController().Emit(asker.at, {asker.port}, frame);
}

void ArpProxy::Spread(const Question& question) {
  Controller& controller = GetController();
  const std::vector<uint64_t>& distances = controller.GetGraph().DistancesTo(question.at);
  for (SwitchId at = 1; at < distances.size() && question.message.buffer == of::kAny; ++at) {
    std::vector<PortNumber> ports = controller.EdgePorts(at);
    if (at == question.at) ports.erase(std::remove(ports.begin(), ports.end(), question.in), ports.end());
    if (distances[at] != kNoPath) controller.Emit(at, ports, question.message.data);
  }
}

}  // namespace weft::sdn
