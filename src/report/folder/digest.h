#pragma once

// Digests that tell whether a file still is as Weft wrote it. They find accidents, not forgeries.

#include <string>
#include <string_view>

namespace weft {

/// Sixteen hexadecimal digits, which are the same on every machine.
std::string TextDigest(std::string_view bytes);
/// The same of a file's bytes. Empty if it cannot be read.
std::string FileDigest(const std::string& path);

/// A text that no record lists can vouch for itself, with its own digest after this tag.
constexpr std::string_view kSealTag = "weft-seal:";

/// Puts the digest after the last kSealTag, which the text must have.
std::string Sealed(std::string text);
/// Whether the text is just as Sealed returned it.
bool HasUnbrokenSeal(std::string text);

}  // namespace weft
