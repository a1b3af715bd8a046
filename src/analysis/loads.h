#pragma once

#include "analysis/paths.h"

namespace weft::analysis {

/// The scenario's flows under one scheme, as if all ran at once. Rates are on the wire, with headers and
/// gaps.
struct Loads {
  // By direction of link.
  std::vector<double> flows;
  std::vector<double> payloadBytes;
  std::vector<double> utilization;  ///< at the fair rates

  /// Max-min fair, in bits a second, by flow. A ping takes no share, and has none.
  std::vector<std::optional<double>> fairRates;
};

/// None if the flows cross too many links in all to hold. Flows that have a [[route]] take it if
/// `withRoutes`.
std::optional<Loads> LoadsOf(const Subject& subject, const PathModel& model, bool withRoutes = false);

}  // namespace weft::analysis
