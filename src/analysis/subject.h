#pragma once

#include "network/survey.h"
#include "scenario/scenario.h"
#include "scenario/schemes.h"

namespace weft::analysis {

/// What is analysed: a scenario with its flows, and its network as a graph.
struct Subject : Survey {
  explicit Subject(const Scenario& parsed);

  const Scenario& scenario;
  FixedRoutes routes;
};

/// One scheme, with the settings that the scenario gives it.
struct Candidate {
  std::string name;
  Scheme& scheme;
  Origin origin;

  /// A setting that the scheme keeps to itself, read back from its declaration.
  template <class T>
  T Setting(std::string_view key) const {
    const Value table = ParseToml(SectionOf(scheme).Write(), name);
    const Value* value = table.Find(key);
    return value != nullptr ? Codec<T>::Read(*value) : T();
  }
};

}  // namespace weft::analysis
