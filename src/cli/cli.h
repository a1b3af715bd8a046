#pragma once

namespace weft {

/// The whole `weft` command line. A program that has registered schemes of its own can return this from its
/// main(). The status is 0 when done, 2 for bad input, 130 when interrupted, and 1 for anything else.
int Main(int argc, const char* const* argv);

}  // namespace weft
