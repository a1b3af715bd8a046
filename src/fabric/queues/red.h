#pragma once

#include "fabric/queues/queue-policy.h"

namespace weft {

/// Floyd and Jacobson, "Random Early Detection Gateways for Congestion Avoidance".
class Red final : public QueuePolicy {
 public:
  Verdict Admit(const Frame& frame, const QueueState& queue) override;

  void Declare(Section& section) override;
  void Check(const Origin& origin) const override;
  bool Marks() const override { return m_marks; }
  bool SharesNothing() const override { return true; }

 private:
  bool Chooses(Random& random);

  QueueSize m_least{5, true};
  QueueSize m_most{15, true};
  double m_probability = 0.1;
  double m_weight = 0.002;
  bool m_marks = false;

  double m_average = 0;
  uint64_t m_spared = 0;  ///< the frames since the last that was chosen
};

}  // namespace weft
