#include "openflow/datapath/asked-frames.h"

#include "engine/random.h"
#include "fabric/wire/headers.h"

namespace weft::of {
namespace {

constexpr size_t kMostAsked = 500'000;

/// An IPv4 packet is the same one after a controller has bridged or routed it, so its print leaves out the
/// headers before it, its type of service, its time to live and its checksum.
uint64_t PrintOf(const Frame& frame) {
  size_t from = 0;
  size_t to = frame.Length();
  uint64_t header = 0;
  if (const size_t at = wire::FindIpv4(frame); at != 0) {
    const auto& ip = wire::At<wire::Ipv4>(frame, at);
    if (ip.totalLength >= sizeof ip && at + ip.totalLength <= to) {
      from = at + offsetof(wire::Ipv4, source);
      to = at + ip.totalLength;
      header = uint64_t{ip.identification} << 24 | uint64_t{ip.fragment} << 8 | ip.protocol;
    }
  }
  // A payload of zeros may be stored or not.
  std::string_view bytes(reinterpret_cast<const char*>(frame.Data()) + from,
                         std::min(to, frame.Stored()) - from);
  bytes = bytes.substr(0, bytes.find_last_not_of('\0') + 1);
  return Mix(header << 16 | (to - from)) ^ std::hash<std::string_view>()(bytes);
}

uintptr_t KeyOfAsker(AskedFrames::Asker asker) { return reinterpret_cast<uintptr_t>(asker); }

}  // namespace

AskedFrames::Ticket AskedFrames::Add(FramePtr&& frame, Asker asker) {
  if (m_asked.size() == kMostAsked) ForgetOldest();
  const Ticket ticket = NextTicket();
  Asked& asked = m_asked.emplace_back();
  asked.notes = frame->Notes();
  if (const Trail* trail = Frames().TrailOf(*frame)) asked.trail = *trail;
  asked.packet = Frames().PacketOf(*frame);
  asked.print = PrintOf(*frame);
  asked.asker = asker;
  asked.when = Now();
  asked.original = std::move(frame);
  m_prints.emplace(asked.print, false, ticket);
  m_originals.emplace(KeyOfAsker(asker), ticket);
  m_expiry.SetNoLaterThan(Now() + m_terms.patience);
  if (theLedger.witness != nullptr) theLedger.witness->OnRemembered(asked.notes);
  return ticket;
}

void AskedFrames::Credit(Frame& sent, Ticket ticket, Asker sender) {
  if (ticket < m_first) return;
  Asked& asked = At(ticket);
  FrameNotes& notes = sent.Notes() = asked.notes;
  if (asked.trail) {
    Frames().SetPacket(sent, asked.packet);
    *Frames().TrailOf(sent) = *asked.trail;
  }
  // A flood of another copy is a new flood, and not a sign of a storm.
  if (!asked.waiting || sender != asked.asker) notes.flooded = false;
  // A server would take a frame that has crossed one link for its own.
  if (sender != asked.asker) notes.hops = std::max<uint16_t>(notes.hops, 2);
  if (theLedger.witness != nullptr) theLedger.witness->OnSentAgain(notes);
  if (!asked.waiting) return;
  StopWaiting(ticket);
  m_graces.emplace_back(Now() + m_terms.grace, ticket);
  m_graceEnd.SetNoLaterThan(m_graces.back().first);
}

/// Several frames have one print if a flood, or one switch after another, has asked about the same packet.
/// The choice is the oldest that waits at the sender, or else the oldest that waits, or else the latest.
void AskedFrames::Recognise(Frame& sent, Asker sender) {
  constexpr int kMostTried = 64;
  if (m_prints.empty()) return;
  const uint64_t print = PrintOf(sent);
  const auto first = m_prints.lower_bound({print, false, 0});
  const auto answered = m_prints.lower_bound({print, true, 0});
  const auto last = m_prints.lower_bound({print, true, NextTicket()});
  if (first == last) return;
  auto chosen = first != answered ? first : std::prev(last);
  int tried = 0;
  for (auto each = first; each != answered && tried++ < kMostTried; ++each) {
    if (At(std::get<2>(*each)).asker != sender) continue;
    chosen = each;
    break;
  }
  Credit(sent, std::get<2>(*chosen), sender);
}

void AskedFrames::Abandon(Asker asker, DropReason reason) {
  auto each = m_originals.lower_bound({KeyOfAsker(asker), 0});
  while (each != m_originals.end() && each->first == KeyOfAsker(asker)) EndOriginal((each++)->second, reason);
}

void AskedFrames::StopWaiting(Ticket ticket) {
  Asked& asked = At(ticket);
  asked.waiting = false;
  m_prints.erase({asked.print, false, ticket});
  m_prints.emplace(asked.print, true, ticket);
}

/// It is dropped for `reason` only if no copy has taken its place.
void AskedFrames::EndOriginal(Ticket ticket, DropReason reason) {
  if (ticket < m_first || !At(ticket).original) return;
  Asked& asked = At(ticket);
  m_originals.erase({KeyOfAsker(asked.asker), ticket});
  if (!asked.waiting) return Uncopy(std::move(asked.original));
  StopWaiting(ticket);
  Drop(std::move(asked.original), reason);
}

void AskedFrames::ForgetOldest() {
  EndOriginal(m_first, DropReason::Controller);
  const Asked& asked = m_asked.front();
  m_prints.erase({asked.print, true, m_first});
  if (theLedger.witness != nullptr) theLedger.witness->OnForgotten(asked.notes);
  m_asked.pop_front();
  m_patient = std::max(m_patient, ++m_first);
}

void AskedFrames::Expire() {
  const Duration kept = m_terms.patience + m_terms.memory;
  for (; m_patient < NextTicket() && At(m_patient).when + m_terms.patience <= Now(); ++m_patient) {
    if (At(m_patient).waiting) EndOriginal(m_patient, DropReason::Controller);
  }
  while (!m_asked.empty() && m_asked.front().when + kept <= Now()) ForgetOldest();
  if (m_patient < NextTicket()) m_expiry.SetNoLaterThan(At(m_patient).when + m_terms.patience);
  if (!m_asked.empty()) m_expiry.SetNoLaterThan(m_asked.front().when + kept);
}

void AskedFrames::EndGraces() {
  for (; !m_graces.empty() && m_graces.front().first <= Now(); m_graces.pop_front())
    EndOriginal(m_graces.front().second, DropReason::Controller);
  if (!m_graces.empty()) m_graceEnd.Set(m_graces.front().first);
}

}  // namespace weft::of
