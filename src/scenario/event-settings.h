#pragma once

#include <optional>
#include <string>
#include <vector>

#include "openflow/settings.h"
#include "settings/section.h"
#include "topologies/paths/stage.h"
#include "topologies/topology.h"

namespace weft {

/// The link or links that an event is about.
struct LinkChoice {
  std::string a;  ///< empty unless the links are named by their ends
  std::string b;
  std::optional<uint64_t> nth;  ///< of several parallel ones
  std::optional<uint64_t> flow;
  std::optional<uint64_t> hop;
  std::optional<uint64_t> random;

  void Declare(Section& section);
  /// The links between `a` and `b`. Throws std::invalid_argument.
  std::vector<LinkId> Named(const Topology& topology) const;
};

WEFT_DECLARE_CODEC(LinkChoice, "link");

/// One [[event]] block.
struct EventSettings {
  std::optional<Duration> at;
  std::optional<LinkChoice> linkDown;
  std::optional<LinkChoice> linkUp;
  std::optional<LinkChoice> linkCost;
  std::optional<std::string> switchDown;
  std::optional<std::string> switchUp;
  std::optional<bool> controllerDown;
  std::optional<bool> controllerUp;
  std::optional<std::string> swapRules;
  std::string set{of::kInitialSet};
  std::optional<uint64_t> cost;
  bool silent = false;
  Origin origin;

  void Declare(Section& section);
  /// Throws InputError unless the event does one thing, to something that exists.
  void Check(const Topology& topology, uint64_t flows) const;

  /// The links that it names, or that it draws as the scenario's event number `index`, from 0. None for an
  /// event about a switch or about the path of a flow.
  std::vector<LinkId> LinksIn(const Stage& stage, uint64_t seed, uint64_t index) const;
  void ApplyTo(Stage& stage, const std::vector<LinkId>& links) const;

  bool IsFailure() const { return linkDown || switchDown; }
  bool ChangesPaths() const { return !IsAboutController() && !swapRules; }
  /// The key that says what it does.
  std::string Action() const;
  /// Null for an event about a switch or the controller.
  const LinkChoice* Links() const;
  bool IsAboutController() const { return controllerDown || controllerUp; }
  /// Empty for an event about links or the controller.
  std::string SwitchName() const { return switchDown.value_or(switchUp.value_or(swapRules.value_or(""))); }
};

/// A switch, or a server with several links. Throws std::invalid_argument.
NodeId SwitchNamed(const Topology& topology, const std::string& name);

}  // namespace weft
