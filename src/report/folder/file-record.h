#pragma once

// The hidden file in which a folder of results lists what Weft wrote there.

#include <map>
#include <optional>
#include <string>

namespace weft {

constexpr const char* kRecordFile = ".weft-files";

/// The digest of each file by its name within the folder. While a file is being replaced, it has two.
using FileRecord = std::multimap<std::string, std::string>;

std::string RecordText(const FileRecord& record);
/// Nothing if the folder has none. Throws InputError if something else has its name.
std::optional<FileRecord> ReadRecord(const std::string& folder);

/// Whether the folder has the file as one of its results, edited or not. A user's own file of that name must
/// not be read as a result, nor one that is left from earlier results.
bool HasResult(const std::string& folder, const std::string& name);

}  // namespace weft
