#pragma once

#include <string>
#include <string_view>

namespace weft {

/// Text as people save it, turned into UTF-8 with LF line ends. Takes UTF-8 and UTF-16 with or without a
/// byte-order mark, UTF-32 with one, Windows-1252, and any kind of line end. Throws InputError, naming
/// `source`, for anything else, and for a mixture.
std::string DecodeText(std::string_view bytes, const std::string& source);
/// True only if DecodeText would change nothing, so that a large file need not be held twice.
bool IsDecoded(std::string_view bytes);

}  // namespace weft
