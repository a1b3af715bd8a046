#pragma once

#include "openflow/openflow-scheme.h"
#include "sdn-controller/applications/admission.h"
#include "sdn-controller/applications/fixed-routing.h"
#include "sdn-controller/controller.h"

namespace weft::sdn {

/// The seed of the built-in controller in a run with this one.
uint64_t ControllerSeedFor(uint64_t runSeed);

/// The base of a scheme with the built-in controller. A subclass adds the applications.
class ControlledScheme : public of::OpenFlowScheme {
 public:
  /// The firewall's entries that ask the controller, by cookie: the destinations that it refuses, and the
  /// switches that have the entry. Fill this in before Check.
  std::map<uint64_t, std::pair<std::vector<of::Term>, std::vector<NodeId>>> admissions;

  void Check(const SchemeContext& context, Warnings& warnings) override;
  bool AddAdmission(uint64_t cookie, const std::vector<of::Term>& refused,
                    const std::vector<NodeId>& switches) override {
    admissions[cookie] = {refused, switches};
    return true;
  }
  /// A subclass that TakesRoutes adds a FixedRouting for FixedPathsIn. Throws std::logic_error once the
  /// network is built.
  void AddRoute(const FixedRoute& route) override;
  void LinkChanged(Network& network, LinkId link) override;
  Carried WhatItCarries() const override { return {true, true, true, !IsGivenHosts()}; }
  void SetHostAddresses(Network& network, const std::vector<HostAddress>& addresses) override;
  /// The probes that show a link to be dead or back, and time for the messages that follow.
  Duration RecoveryBound(const Topology& topology) const override;

 protected:
  /// The seed and the time of a probe are filled in afterwards.
  virtual Controller::Options GetOptions() const { return {}; }
  virtual void AddApplications(Controller& builtIn, Network& network) = 0;
  /// Whether the controller is told where the hosts are. With static ARP it always is, since they may never
  /// speak.
  virtual bool IsGivenHosts() const { return false; }
  const std::vector<FixedRoute>& GivenRoutes() const { return m_routes; }
  /// Those of the routes that leave their first switch.
  std::vector<FixedPath> FixedPathsIn(const Network& network) const;

  bool HasController() const override { return true; }
  std::unique_ptr<of::ControlProgram> MakeController(Network& network) override;

 private:
  Controller* m_builtIn = nullptr;
  std::vector<FixedRoute> m_routes;
};

}  // namespace weft::sdn
