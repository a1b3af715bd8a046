#include "openflow/channel/channel.h"

#include "engine/journal.h"
#include "openflow/wire/codec.h"

namespace weft::of {
namespace {

bool IsExpendable(const Message& message) {
  const auto* in = message.As<PacketIn>();
  return in != nullptr &&
         (in->data.size() < wire::kNetwork || (in->data[12] << 8 | in->data[13]) != wire::Ethernet::kLldp);
}

}  // namespace

Tally ChannelCounts::Total() const {
  Tally total;
  for (const auto* direction : {&toController, &toSwitches}) {
    for (const Tally& kind : *direction) total = {total.packets + kind.packets, total.bytes + kind.bytes};
  }
  return total;
}

Channel::~Channel() {
  for (Line& line : m_lines) {
    line.datapath.Detach(line);
    line.datapath.Introduce(line.datapath.Name(), {});
  }
}

void Channel::AddSwitch(Datapath& datapath) {
  m_lines.emplace_back(*this, datapath, m_lines.size() + 1);
  m_datapathIds.Add(DatapathId(datapath.GetSwitch().Mac()));
}

SwitchId Channel::SwitchWith(MacAddress address) const {
  const std::optional<uint32_t> index = m_datapathIds.IndexOf(DatapathId(address));
  return index ? *index + 1 : 0;
}

void Channel::OnSwitchPower(SwitchId id, bool on) {
  if (m_program == nullptr || !m_up) return;
  if (on) return m_program->Dial(id);
  Close(id);
  m_program->HangUp(id);
}

void Channel::SetControllerUp(bool up) {
  if (up == m_up) return;
  m_up = true;
  for (const Line& line : m_lines) {
    if (line.datapath.GetSwitch().HasPower()) OnSwitchPower(line.id, up);
  }
  m_up = up;
  m_waiting.clear();
  m_served.Cancel();
  m_busyUntil = Now();
}

void Channel::Open(SwitchId id, v10::Interpreter::Peer peer) {
  Close(id);
  Line& line = m_lines[id - 1];
  line.session = ++m_sessions;
  line.Begin(peer);
}

void Channel::Close(SwitchId id) {
  Line& line = m_lines[id - 1];
  line.session = 0;
  line.datapath.Detach(line);
}

void Channel::Line::Carry(Message&& message, Duration sent) {
  Defer([this, sent, carried = std::move(message)]() mutable {
    channel.Accept(*this, std::move(carried), sent);
  });
}

void Channel::Accept(Line& from, Message&& message, Duration sent) {
  m_counts.toController[message.body.index()].Count(EncodedLength(message));
  // One that has waited for the version to be settled makes up the time, as far as it can.
  const Duration due = std::max(sent + m_settings.delay, Now());
  auto place = m_inbound.end();
  while (place != m_inbound.begin() && std::prev(place)->due > due) --place;
  m_inbound.insert(place, {sent, due, &from, from.session, std::move(message)});
  m_atController.SetNoLaterThan(due);
}

void Channel::Send(SwitchId to, Message&& message) {
  Line& line = m_lines[to - 1];
  if (line.session == 0) return;
  line.Settle(message);
  m_counts.toSwitches[message.body.index()].Count(EncodedLength(message));
  if (m_capture != nullptr) m_capture->Record(DatapathId(AddressOf(to)), false, message);
  const Duration due = Now() + m_settings.delay;
  m_outbound.push_back({Now(), due, &line, line.session, std::move(message)});
  m_atSwitch.SetNoLaterThan(due);
}

void Channel::ReachSwitches() {
  for (; !m_outbound.empty() && m_outbound.front().due <= Now(); m_outbound.pop_front()) {
    Transit& next = m_outbound.front();
    if (next.session == next.line->session) next.line->Handle(std::move(next.message));
  }
  if (!m_outbound.empty()) m_atSwitch.Set(m_outbound.front().due);
}

void Channel::ReachController() {
  for (; !m_inbound.empty() && m_inbound.front().due <= Now(); m_inbound.pop_front()) {
    Transit& next = m_inbound.front();
    if (next.session != next.line->session) continue;
    if (m_capture != nullptr) m_capture->Record(DatapathId(AddressOf(next.line->id)), true, next.message);
    if (m_waiting.size() >= m_settings.queue && IsExpendable(next.message)) {
      ++m_counts.lost;
      continue;
    }
    m_counts.longestWait = std::max(m_counts.longestWait, IdleAt() - Now());
    next.due = m_busyUntil = IdleAt() + m_settings.serviceTime;
    m_served.SetNoLaterThan(next.due);
    m_waiting.push_back(std::move(next));
  }
  if (!m_inbound.empty()) m_atController.Set(m_inbound.front().due);
}

void Channel::Serve() {
  while (!m_waiting.empty() && m_waiting.front().due <= Now()) {
    Transit next = std::move(m_waiting.front());
    m_waiting.pop_front();
    m_counts.busy += m_settings.serviceTime;
    m_sentAt = next.sent;
    if (m_program != nullptr && next.session == next.line->session)
      m_program->OnMessage(next.line->id, std::move(next.message));
  }
  if (!m_waiting.empty()) m_served.Set(m_waiting.front().due);
}

bool Channel::IsSettled() const {
  return m_outbound.empty() && m_inbound.empty() && m_waiting.empty() &&
         (m_program == nullptr || m_program->IsSettled());
}

}  // namespace weft::of
