// bin/weft and bin/weft-gnuplot of the portable archive. Each starts its program in libexec/ with the
// archive's own dynamic loader and libraries. It is linked statically, and needs no shell, /proc, /dev or
// /tmp.

#include <sys/auxv.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

namespace {

constexpr int kCannotStart = 127;

int CannotStart(const std::string& path) {
  std::perror(("weft: the portable archive must stay whole, but this part cannot be used: " + path).c_str());
  return kCannotStart;
}

/// A file's bytes as hexadecimal digits, or nothing if it cannot be read.
std::string InHexadecimal(const std::string& path) {
  std::string digits;
  std::FILE* file = std::fopen(path.c_str(), "rb");
  if (file == nullptr) return digits;
  constexpr const char* kDigits = "0123456789abcdef";
  for (int byte = 0; (byte = std::fgetc(file)) != EOF;) digits += {kDigits[byte / 16], kDigits[byte % 16]};
  std::fclose(file);
  return digits;
}

/// gnuplot uses the archive's font and its description of a terminal, whatever the machine has.
void UseOwnData(const std::string& top) {
  setenv("FONTCONFIG_FILE", (top + "/share/fonts.conf").c_str(), 1);
  setenv("XDG_CACHE_HOME", (top + "/share/cache").c_str(), 1);
  unsetenv("FONTCONFIG_SYSROOT");
  // ncurses would split a folder's name at a colon, so it is given the description itself.
  setenv("TERMINFO", ("hex:" + InHexadecimal(top + "/share/terminfo/d/dumb")).c_str(), 1);
  setenv("TERM", "dumb", 1);
}

}  // namespace

int main(int argc, char** argv) {
  // The kernel keeps the path that it was asked to run. argv[0] is only what the caller chose to say.
  const auto* started = reinterpret_cast<const char*>(getauxval(AT_EXECFN));  // NOLINT(*-no-int-to-ptr)
  std::array<char, PATH_MAX> resolved{};
  if (realpath(started, resolved.data()) == nullptr) return CannotStart(started);
  const std::string self = resolved.data();
  const size_t slash = self.rfind('/');
  const std::string top = self.substr(0, self.rfind('/', slash - 1));
  const bool gnuplot = self.substr(slash) == "/weft-gnuplot";

  // These name libraries that were built for the machine's C library, and not for the archive's.
  unsetenv("LD_PRELOAD");
  unsetenv("LD_AUDIT");
  setenv("WEFT_PORTABLE_FOLDER", top.c_str(), 1);
  if (gnuplot) UseOwnData(top);

  const std::string loader = top + "/lib/ld-linux-x86-64.so.2";
  const std::string program = top + (gnuplot ? "/libexec/gnuplot" : "/libexec/weft");
  // The loader would split the folder's own name at a colon. It expands $ORIGIN after that.
  std::vector<const char*> words{loader.c_str(), "--inhibit-cache", "--library-path", "$ORIGIN/../lib",
                                 program.c_str()};
  for (int i = 1; i < argc; ++i) words.push_back(argv[i]);
  words.push_back(nullptr);
  execv(words[0], const_cast<char* const*>(words.data()));
  return CannotStart(loader);
}
