#pragma once

#include "analysis/subject.h"

namespace weft::analysis {

using weft::HeaderSize;
using weft::kAssumedPeers;
using weft::TableSizes;

/// What a scheme needs of headers and tables; see Scheme.
class Sizes {
 public:
  explicit Sizes(const Subject& subject) : m_subject(subject) {}

  /// Why the scheme's header or addresses cannot serve the network, if they cannot.
  std::optional<std::string> Misfit(const Candidate& candidate) const {
    try {
      candidate.scheme.CheckFitIn(m_subject, candidate.origin);
    } catch (const InputError& refusal) {
      return refusal.what();
    }
    return std::nullopt;
  }
  std::optional<HeaderSize> Header(const Candidate& candidate) const {
    return candidate.scheme.HeaderSizeIn(m_subject);
  }
  std::optional<TableSizes> Tables(const Candidate& candidate) const {
    return candidate.scheme.TableSizesIn(m_subject);
  }

 private:
  const Subject& m_subject;
};

}  // namespace weft::analysis
