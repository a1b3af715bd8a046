#include "fabric/queues/red.h"

#include "engine/clock.h"
#include "engine/decay.h"

namespace weft {

QueuePolicy::Verdict Red::Admit(const Frame& frame, const QueueState& queue) {
  if (queue.frames > 0) {
    m_average += m_weight * (static_cast<double>(queue.LengthIn(m_least)) - m_average);
  } else {
    // As if frames like this one had found the queue empty all the while.
    const Duration each = std::max(queue.rate.TimeFor(Frame::WireLength(frame.Length())), Duration(1));
    m_average = Decayed(m_average, 1 - m_weight, std::max<int64_t>((Now() - queue.lastDeparture) / each, 1));
  }
  if (!queue.fits) return Verdict::Drop;
  if (!Chooses(queue.random)) return Verdict::Take;
  const wire::Ipv4* ip = wire::Ipv4Of(frame);
  // RFC 3168, section 5: above the upper threshold, marks have not helped.
  const bool marks =
      m_marks && ip != nullptr && ip->Ecn() != 0 && m_average < static_cast<double>(m_most.amount);
  return marks ? Verdict::Mark : Verdict::Drop;
}

/// The chance grows with each frame that is spared, so that the choices come at even intervals.
bool Red::Chooses(Random& random) {
  const double share =
      (m_average - static_cast<double>(m_least.amount)) / static_cast<double>(m_most.amount - m_least.amount);
  const double chance = share * m_probability;
  const bool chosen =
      share >= 1 || (share > 0 && random.Uniform() * (1 - static_cast<double>(m_spared) * chance) < chance);
  m_spared = chosen || share <= 0 ? 0 : m_spared + 1;
  return chosen;
}

void Red::Declare(Section& section) {
  section.Add("red_min", m_least, "The average queue length at which RED begins to drop.");
  section.Add("red_max", m_most, "The average queue length from which RED drops every frame.");
  section.Add("red_probability", m_probability, 0, 1,
              "RED's max_p: the base probability of a drop when the average is just below `red_max`.");
  section.Add("red_weight", m_weight, 1e-9, 1, "The weight of each new sample in the average queue length.");
  section.Add("red_ecn", m_marks, "Below `red_max`, an ECN-capable frame is marked instead of dropped.");
}

void Red::Check(const Origin& origin) const {
  if (m_least.inFrames == m_most.inFrames && m_least.amount < m_most.amount) return;
  throw InputError(origin.Of(origin.Has("red_max") ? "red_max" : "red_min"),
                   "red_max must be above red_min, and both must be frames or both bytes; they are " +
                       ToString(m_most) + " and " + ToString(m_least));
}

}  // namespace weft
