#include "arppath/hybrid/path-messages.h"

namespace weft {
namespace {

/// In nanoseconds, rounded up so that a running lock never reads as none.
void LayOutTime(of::WireIo& io, Duration& time) {
  auto count = static_cast<uint64_t>(std::chrono::ceil<std::chrono::nanoseconds>(time).count());
  io(count);
  if (!io.Reading()) return;
  of::Require(count <= static_cast<uint64_t>(kLongestTime / 1ns), kBadPathValue, "a time is too long");
  time = std::chrono::nanoseconds(count);
}

}  // namespace

void Layout(of::WireIo& io, PathQuery& query) {
  io(query.address);
  io.Pad(2);
}

void Layout(of::WireIo& io, PathRecord& record) {
  io(record.address, record.port);
  LayOutTime(io, record.life);
  LayOutTime(io, record.lock);
  io(record.bytes);
}

void Layout(of::WireIo& io, PathReport& report) {
  io(report.flags);
  io.Pad(6);
  io.List(report.records);
}

void Layout(of::WireIo& io, PathChange& change) {
  io(change.address, change.port);
  for (Duration* time : {&change.life, &change.lock, &change.ifIdle}) LayOutTime(io, *time);
  io(change.ifPort, change.flags);
  io.Pad(4);
}

void Layout(of::WireIo& io, PathOutcome& outcome) {
  io(outcome.code);
  io.Pad(6);
}

void Layout(of::WireIo& io, PathTimers& timers) {
  LayOutTime(io, timers.lockTime);
  LayOutTime(io, timers.learnTime);
}

}  // namespace weft
