#pragma once

// The formats of topology files. Each reader throws InputError unless all of the text fits.

#include "topologies/formats/listed-graph.h"

namespace weft {

class TextTable;

/// Their names, such as "dot", in the order in which ReadAnyFormat tries them.
std::vector<std::string> TopologyFormats();
/// Reads the text as that format, whatever it looks like. Throws std::invalid_argument for an unknown name.
void ReadFormat(const std::string& name, std::string_view text, ListedGraph& graph);

bool OpensDot(std::string_view text);
void ReadDot(std::string_view text, ListedGraph& graph);
void ReadNetworkxJson(std::string_view text, ListedGraph& graph);
void ReadContainerlab(std::string_view text, ListedGraph& graph);
void ReadSndlib(std::string_view text, ListedGraph& graph);
void ReadSndlibXml(std::string_view text, ListedGraph& graph);
void ReadBrite(std::string_view text, ListedGraph& graph);
void ReadHtsimTopology(std::string_view text, ListedGraph& graph);
bool OpensMininet(std::string_view text);
void ReadMininet(std::string_view text, ListedGraph& graph);
bool OpensRocketfuel(std::string_view text);
void ReadRocketfuel(std::string_view text, ListedGraph& graph);
bool OpensHpcc(std::string_view text);
/// Whether a header names the two ends of a link.
bool HasEdgeListHeader(std::string_view text);

/// Warns that the row at which the table stands is skipped.
void WarnOfTitleRow(const TextTable& table, ListedGraph& graph);

}  // namespace weft
