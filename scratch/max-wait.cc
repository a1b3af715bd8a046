// A queue policy of one's own: a frame is dropped if it would wait longer than `max_wait`.
//
//   ./wscript build && build/scratch/max-wait run examples/traffic/incast.toml --set buffer.policy=max-wait

#include "cli/cli.h"
#include "fabric/queues/queue-policy.h"

namespace {

class MaxWait : public weft::QueuePolicy {
 public:
  Verdict Admit(const weft::Frame& /*frame*/, const weft::QueueState& queue) override {
    return queue.fits && queue.rate.TimeFor(queue.bytes) <= m_wait ? Verdict::Take : Verdict::Drop;
  }

  void Declare(weft::Section& section) override {
    section.Add("max_wait", m_wait, "The longest that a frame may have to wait.");
  }

  // Each queue has its own copy, so a run may use several threads.
  bool SharesNothing() const override { return true; }

 private:
  weft::Duration m_wait = std::chrono::microseconds(100);
};

}  // namespace

int main(int argc, char** argv) {
  weft::RegisterQueuePolicy<MaxWait>("max-wait");
  return weft::Main(argc, argv);
}
