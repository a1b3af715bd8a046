#include "run/results/scheme-tables.h"

#include <fmt/format.h>

#include <optional>

#include "engine/journal.h"
#include "report/io/csv.h"

namespace weft {
namespace {

std::string NameOf(const Network& network, NodeId node) {
  return CsvField(network.GetTopology().GetNode(node).name);
}

NodeId PeerOf(const Network& network, NodeId node, PortNumber port) {
  return network.GetTopology().GetNode(node).ports[port - 1U].peer;
}

/// destination,cost,next_hop
std::string RouteCells(const Network& network, NodeId node, const Route& route) {
  std::vector<std::string> hops;
  for (const PortNumber port : route.ports)
    hops.push_back(network.GetTopology().GetNode(PeerOf(network, node, port)).name);
  return fmt::format("{},{},{}", NameOf(network, network.FindDatapath(DatapathId(route.destination)).value()),
                     route.ports.empty() ? "" : fmt::to_string(route.cost), CsvList(hops));
}

/// port,peer,role,state
std::string PortCells(const Network& network, NodeId node, const PortStatus& status) {
  return fmt::format("{},{},{},{}", status.port, NameOf(network, PeerOf(network, node, status.port)),
                     status.role, status.state);
}

/// The file exists only if some switch has a row for it.
template <class Item>
void WriteTable(const Network& network, const std::string& path, std::string_view header,
                std::vector<Item> (Switch::*items)() const,
                std::string (*cells)(const Network&, NodeId, const Item&)) {
  std::optional<OutputFile> file;
  for (const NodeId node : network.Forwarders()) {
    for (const Item& item : (network.GetSwitch(node)->*items)()) {
      if (!file) file.emplace(path).Write(header);
      file->Write(NameOf(network, node) + "," + cells(network, node, item) + "\n");
    }
  }
  if (file) file->Close();
}

}  // namespace

void WriteSchemeTables(const Network& network, const std::string& folder) {
  WriteTable(network, folder + "/routes.csv", "node,destination,cost,next_hop\n", &Switch::Routes,
             RouteCells);
  WriteTable(network, folder + "/ports.csv", "node,port,peer,role,state\n", &Switch::PortStatuses, PortCells);
  WriteControlTables(network, folder);
}

void WriteControlTables(const Network& network, const std::string& folder) {
  for (const ResultTable& table : network.GetScheme().ResultTables(network))
    WriteFile(folder + "/" + table.FileName(), table.Text());
}

ChangeLog::ChangeLog(const Network& network, const std::string& path) : m_network(network), m_file(path) {
  m_file.Write("time_s,node,destination,cost,next_hop,port,peer,role,state\n");
  for (const NodeId node : network.Forwarders()) {
    Switch& device = *network.GetSwitch(node);
    device.TraceConnectWithoutContext(
        "Route",
        ns3::Callback<void, const Route&>([this, node](const Route& route) { OnRoute(node, route); }));
    device.TraceConnectWithoutContext("PortStatus",
                                      ns3::Callback<void, const PortStatus&>(
                                          [this, node](const PortStatus& status) { OnPort(node, status); }));
  }
}

void ChangeLog::Close() {
  m_open = false;
  m_file.Close();
}

void ChangeLog::Write(std::string row) {
  Defer([this, text = std::move(row)] { m_file.Write(text); });
}

void ChangeLog::OnRoute(NodeId node, const Route& route) {
  if (!m_open) return;
  Write(fmt::format("{},{},{},,,,\n", SecondsText(Now() - m_start), NameOf(m_network, node),
                    RouteCells(m_network, node, route)));
}

void ChangeLog::OnPort(NodeId node, const PortStatus& status) {
  if (!m_open) return;
  Write(fmt::format("{},{},,,,{}\n", SecondsText(Now() - m_start), NameOf(m_network, node),
                    PortCells(m_network, node, status)));
}

}  // namespace weft
