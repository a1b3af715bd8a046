#pragma once

// What switches show of their own state: routes and port roles, at the end and as they change.

#include <string>

#include "network/network.h"
#include "settings/text/text-file.h"

namespace weft {

/// routes.csv and ports.csv, for schemes whose switches have routes or roles, and the scheme's own tables.
void WriteSchemeTables(const Network& network, const std::string& folder);
/// The scheme's own tables, such as control.csv.
void WriteControlTables(const Network& network, const std::string& folder);

/// Writes changes.csv, with times that count from its construction. The switches must not outlive it while
/// they run.
class ChangeLog {
 public:
  ChangeLog(const Network& network, const std::string& path);
  /// Nothing is written after this.
  void Close();

 private:
  void Write(std::string row);
  void OnRoute(NodeId node, const Route& route);
  void OnPort(NodeId node, const PortStatus& status);

  const Network& m_network;
  OutputFile m_file;
  Duration m_start = Now();
  bool m_open = true;
};

}  // namespace weft
