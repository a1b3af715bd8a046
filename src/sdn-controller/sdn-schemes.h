#pragma once

#include "sdn-controller/applications/pair-routing.h"
#include "sdn-controller/controlled-scheme.h"

namespace weft::sdn {

/// Declares `idle_timeout`, which OpenFlow counts in whole seconds.
class IdleTimeout {
 public:
  Setting& Declare(Section& section);
  /// Throws InputError for a fraction of a second.
  void Check(const Origin& origin) const;
  uint16_t Seconds() const { return static_cast<uint16_t>(m_time / 1s); }

 private:
  Duration m_time = 30s;
};

/// The scheme `sdn-learning`; see Learning.
class SdnLearning final : public ControlledScheme {
 public:
  static RegisteredScheme Registration() { return {"sdn-learning", MakeScheme<SdnLearning>, NthStyle(11)}; }
  void Declare(Section& section) override { m_idleTimeout.Declare(section); }
  void Check(const SchemeContext& context, Warnings& warnings) override;
  std::optional<PathModel> PathsIn(const Survey& survey) const override;
  std::optional<TableSizes> TableSizesIn(const Survey& survey) const override;

 private:
  bool HasDivisibleSwitches() const override { return true; }
  void AddApplications(Controller& builtIn, Network& network) override;

  IdleTimeout m_idleTimeout;
};

/// The scheme `sdn-reactive`: an ArpProxy, and PairRouting when a switch asks.
class SdnReactive final : public ControlledScheme {
 public:
  static RegisteredScheme Registration() { return {"sdn-reactive", MakeScheme<SdnReactive>, NthStyle(9)}; }
  bool TakesRoutes() const override { return true; }
  void Declare(Section& section) override;
  void Check(const SchemeContext& context, Warnings& warnings) override;
  std::optional<PathModel> PathsIn(const Survey& survey) const override;
  std::optional<TableSizes> TableSizesIn(const Survey& survey) const override;

 private:
  bool HasDivisibleSwitches() const override { return true; }
  void AddApplications(Controller& builtIn, Network& network) override;

  Directions m_directions = Directions::Congruent;
  PairRouting::Install m_install = PairRouting::Install::WholePath;
  IdleTimeout m_idleTimeout;
};

/// The scheme `sdn-proactive`: an ArpProxy, and routes between all hosts before any of them speaks. Tying the
/// two directions together takes PairRouting, and otherwise DestinationRouting needs far fewer entries.
class SdnProactive final : public ControlledScheme {
 public:
  static RegisteredScheme Registration() { return {"sdn-proactive", MakeScheme<SdnProactive>, NthStyle(10)}; }
  bool TakesRoutes() const override { return true; }
  void Declare(Section& section) override;
  void Check(const SchemeContext& context, Warnings& warnings) override;
  std::optional<PathModel> PathsIn(const Survey& survey) const override;
  std::optional<TableSizes> TableSizesIn(const Survey& survey) const override;

 private:
  bool IsGivenHosts() const override { return true; }
  bool HasDivisibleSwitches() const override { return true; }
  void AddApplications(Controller& builtIn, Network& network) override;

  Directions m_directions = Directions::Independent;
};

}  // namespace weft::sdn
