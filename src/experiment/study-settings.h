#pragma once

#include "settings/section.h"

namespace weft {

/// The tables of a scenario that are about a study, and not about one run.
struct StudySettings {
  /// Lets the top of a scenario hold them.
  static void Allow(Section& /*top*/) {}
  void Read(const Value& /*document*/, Warnings& /*warnings*/) {}
  /// For the saved scenario.
  std::string Write() { return ""; }
  /// Their part of the reference page.
  static std::string Reference() { return ""; }
};

}  // namespace weft
