#pragma once

// Almost any text has rows of two words. These tell files of other kinds from edge lists.

#include "settings/text/text-table.h"
#include "topologies/formats/listed-graph.h"

namespace weft {

/// What LikenessOfAnything finds if it can tell no more.
constexpr const char* kNoLinks = "text in which no row is a link";
/// The advice for a flow list.
constexpr const char* kNameAsFlowList = "name it as `file` in a [[traffic]] block";

/// What a file looks like.
struct Likeness {
  std::string what;
  std::string advice;   ///< what would do; if empty, the formats that Weft reads
  bool certain = true;  ///< or else it may be an edge list all the same

  std::string Refusal() const;
};

/// Throws InputError for binary data, a script, a scenario, a log, or a format that its words give away.
void RefuseIfProgramText(std::string_view text, const std::string& source);
/// For text that could not be read as links.
Likeness LikenessOfAnything(std::string_view text);
/// By the columns that a header names besides the two ends.
std::optional<Likeness> LikenessOfHeader(const TextTable::Row& header);
/// By a row that stands above the columns as a header does, but names no ends.
std::optional<Likeness> LikenessOfTitle(const TextTable::Row& title);
/// By the numbers in a table that has no header.
std::optional<Likeness> LikenessOfRows(std::string_view text);
/// By a line that parts a list of nodes from a list of links.
std::optional<Likeness> LikenessOfSections(std::string_view text);
Likeness AdjacencyListLikeness(bool certain = true);
/// By the nodes that such a table gave, below so many rows of titles.
std::optional<Likeness> LikenessOfNames(const ListedGraph& graph, size_t titles);

}  // namespace weft
