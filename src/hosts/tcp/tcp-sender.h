#pragma once

#include <array>
#include <memory>
#include <utility>

#include "hosts/tcp/congestion-control.h"
#include "hosts/tcp/range-set.h"

namespace weft {

/// What a segment says about the other direction, in offsets of that stream.
struct Acknowledgement {
  static constexpr size_t kMostBlocks = 4;

  uint64_t upTo = 0;
  bool echo = false;  ///< ECE
  size_t blockCount = 0;
  std::array<Range, kMostBlocks> blocks;  ///< SACK
};

/// The sending half of a TCP connection: what to send next, and when to send it again. It follows RFC 5681,
/// recovers from loss by RFC 6675 (without the optional rescue retransmission), and times out by RFC 6298.
///
/// Offsets count the stream's bytes from 0, and a FIN as one more.
class TcpSender {
 public:
  explicit TcpSender(const HostSettings& settings);

  /// The handshake is done. `roundTrip` is kNever if it gave no sample.
  void Start(Duration roundTrip, unsigned retransmittedSyns, Duration synTimeout);
  /// Appends to the stream. kEndless goes on until Close.
  void Write(uint64_t bytes);
  /// Ends the stream: after what was written or, if it is endless, after what was sent. Returns its length.
  uint64_t Close();
  void SetPeerWindow(uint64_t bytes) { m_peerWindow = bytes; }

  /// The next segment that may be sent now, which then counts as sent. Empty if there is none.
  Range Next();
  /// Whether a segment that ends at `end` carries the FIN.
  bool EndsWithFin(uint64_t end) const { return m_closed && end == m_end; }
  /// Whether to set CWR, which is true once for each reduction.
  bool TakeReduction() { return std::exchange(m_reduced, false); }

  /// Returns whether it acknowledges new data.
  bool OnAck(const Acknowledgement& ack);
  void OnTimeout();
  /// When OnTimeout is due; kNever while nothing is outstanding.
  Duration Deadline() const { return m_deadline; }
  /// When the oldest outstanding data was first sent, or the last new acknowledgement came.
  Duration LastProgress() const { return m_progress; }

  uint64_t Acknowledged() const { return m_acknowledged; }
  uint64_t Sent() const { return m_next; }
  bool Finished() const { return m_closed && m_acknowledged == m_end; }
  bool UsesEcn() const { return m_usesEcn; }
  const CongestionWindow& Window() const { return m_window; }

  static constexpr Duration kLongestTimeout = 60s;

 private:
  enum class State : uint8_t { Open, Recovery, TimedOut };
  static constexpr unsigned kDuplicateThreshold = 3;

  uint64_t Pipe() const;
  Range NewData() const;
  Range Hole() const;
  Range OneSegment(Range available) const;
  void Advance(const Acknowledgement& ack);
  void NoteSacks(const Acknowledgement& ack);
  void Reduce(double threshold);
  double Flight() const;
  void Sample(Duration roundTrip);

  uint64_t m_acknowledged = 0;  ///< SND.UNA
  uint64_t m_next = 0;          ///< SND.NXT, which never moves back
  uint64_t m_end = 0;
  uint64_t m_peerWindow = 0;
  uint64_t m_mss;
  CongestionWindow m_window;
  std::unique_ptr<CongestionControl> m_control;
  State m_state = State::Open;
  bool m_usesEcn;
  bool m_closed = false;
  bool m_reduced = false;
  bool m_resendFirst = false;  ///< the fast retransmission, which does not wait for room in the window
  bool m_timedOutAgain = false;
  unsigned m_duplicates = 0;

  RangeSet m_sacked;
  uint64_t m_lostBelow = 0;      ///< what is below this and not SACKed is taken as lost
  uint64_t m_resentBelow = 0;    ///< HighRxt
  uint64_t m_recoveryPoint = 0;  ///< SND.NXT at the last reduction of any kind

  Duration m_deadline = kNever;
  Duration m_progress{0};
  Duration m_timeout;
  Duration m_margin;
  Duration m_smoothed{0};
  Duration m_variation{0};
  Duration m_timedSince = kNever;  ///< when the segment that is being timed was sent
  uint64_t m_timedEnd = 0;
};

}  // namespace weft
