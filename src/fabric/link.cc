#include "fabric/link.h"

#include <ns3/double.h>
#include <ns3/node.h>

#include "engine/event-loop.h"

namespace weft {

NS_OBJECT_ENSURE_REGISTERED(Link);

ns3::TypeId Link::GetTypeId() {
  // Connect gives the first values; the attributes read or change them afterwards. The helpers take their
  // defaults.
  constexpr uint32_t kGetAndSet = ns3::TypeId::ATTR_GET | ns3::TypeId::ATTR_SET;
  static const ns3::TypeId id =
      ns3::TypeId("weft::Link")
          .SetParent<Channel>()
          .SetGroupName("Weft")
          .AddConstructor<Link>()
          .AddAttribute("DataRate", "The rate in each direction", kGetAndSet,
                        ns3::DataRateValue(ns3::DataRate(LinkProperties().rate.bitsPerSecond)),
                        ns3::MakeDataRateAccessor(&Link::SetDataRate, &Link::GetDataRate),
                        ns3::MakeDataRateChecker())
          .AddAttribute("Delay", "The propagation delay", kGetAndSet,
                        ns3::TimeValue(ToTime(LinkProperties().delay)),
                        ns3::MakeTimeAccessor(&Link::SetDelay, &Link::GetDelay), ns3::MakeTimeChecker())
          .AddAttribute("Loss", "The probability that a frame is lost", kGetAndSet, ns3::DoubleValue(),
                        ns3::MakeDoubleAccessor(&Link::SetLoss, &Link::GetLoss),
                        ns3::MakeDoubleChecker<double>(0, 1));
  return id;
}

void Link::Connect(Port& first, Port& second, const LinkProperties& properties, uint32_t index,
                   uint64_t seed) {
  m_ends = {&first, &second};
  for (uint32_t side = 0; side < 2; ++side) {
    Port& port = End(side);
    port.m_link = this;
    port.m_peer = &End(1 - side);
    port.m_id = 2 * index + side;
    port.m_random = Random(seed, "loss", port.m_id);
    port.m_working = true;
    port.m_carrier = true;
    if (!port.m_instant) port.m_arrival.SetPlace(Alarm::Site::Port, port.m_id);
    if (const auto node = port.m_peer->GetNode()) port.m_arrival.SetContext(node->GetId());
  }
  SetProperties(properties);
}

void Link::ConnectInternally(Port& first, Port& second) {
  first.m_internal = second.m_internal = true;
  ConnectInstantly(first, second, LinkProperties().rate);
}

void Link::ConnectInstantly(Port& first, Port& second, Rate nominal) {
  first.m_instant = second.m_instant = true;
  LinkProperties properties;
  properties.rate = nominal;
  Connect(first, second, properties);
}

void Link::SetProperties(const LinkProperties& properties) {
  if (properties.SlowerRate().bitsPerSecond == 0 || properties.delay < 0s) {
    throw std::invalid_argument("a link needs a rate above zero and a delay that is not negative");
  }
  m_properties = properties;
  for (uint32_t side = 0; side < 2; ++side) {
    LinkProperties own = properties;
    own.rate = properties.RateFrom(side);
    if (m_ends[side]) m_ends[side]->Configure(own);
  }
}

void Link::SetState(LinkState state) { Become(state, nullptr); }

void Link::FailOneWay(uint32_t from) { Become(LinkState::Silent, &End(1 - from)); }

void Link::Become(LinkState state, const Port* spared) {
  for (const auto& port : m_ends) {
    const bool works = state == LinkState::Up || ns3::PeekPointer(port) == spared;
    if (works != port->m_working) port->SetWorking(works);
  }
  if (std::exchange(m_state, state) == state) return;
  if (state == LinkState::Down && m_detection > 0s) {
    m_detected.Set(Now() + m_detection);
  } else {
    m_detected.Cancel();
    TellEnds();
  }
}

void Link::TellEnds() {
  for (const auto& port : m_ends) port->SetCarrier(m_state != LinkState::Down);
}

void Link::DoDispose() {
  m_detected.Cancel();
  for (const auto& port : m_ends) {
    if (port) port->m_link = nullptr;
  }
  m_ends = {};
  Channel::DoDispose();
}

void Link::SetDataRate(ns3::DataRate rate) {
  LinkProperties changed = m_properties;
  changed.rate = {rate.GetBitRate()};
  changed.reverseRate.reset();
  SetProperties(changed);
}

ns3::Time Link::GetDelay() const { return ToTime(m_properties.delay); }

void Link::SetDelay(const ns3::Time& delay) {
  LinkProperties changed = m_properties;
  changed.delay = ToDuration(delay);
  SetProperties(changed);
}

void Link::SetLoss(double loss) {
  LinkProperties changed = m_properties;
  changed.loss = loss;
  SetProperties(changed);
}

}  // namespace weft
