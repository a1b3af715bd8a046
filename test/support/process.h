#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <string>
#include <vector>

namespace weft::test {

/// A folder that is removed with its contents.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  const std::string& Path() const { return m_path; }
  std::string operator/(const std::string& name) const { return m_path + "/" + name; }
  /// Returns the file's path.
  std::string Write(const std::string& name, const std::string& text) const;

 private:
  std::string m_path;
};

std::string ReadBytes(const std::string& path);
/// A path within the checkout, or within the build folder.
std::string InSource(const std::string& path);
std::string InBuild(const std::string& path);
/// A path among the public files that are kept beside the checkout. A clone does not have them.
std::string SamplePath(const std::string& name);

struct Finished {
  int status = -1;
  std::string out;
  std::string err;
};

/// A child process, started with no shell. It is killed if it outlives this.
class Process {
 public:
  explicit Process(const std::vector<std::string>& words, const std::string& folder = ".");
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void Signal(int number) const;
  Finished Wait();

 private:
  TempFolder m_output;
  int m_id;
};

inline Finished Execute(const std::vector<std::string>& words, const std::string& folder = ".") {
  return Process(words, folder).Wait();
}

/// Expects the command to succeed, and returns what it printed.
std::string Succeed(const std::vector<std::string>& words, const std::string& folder = ".");

/// Runs build/weft.
Finished Weft(std::vector<std::string> words, const std::string& folder = ".");

/// Skips the test where the samples are not, even if WEFT_NO_SKIP is set.
#define REQUIRE_SAMPLES() \
  if (!std::filesystem::exists(weft::test::SamplePath(""))) GTEST_SKIP() << "needs ../shared/data"

/// Skips the test, because this machine lacks something. Where WEFT_NO_SKIP is set, it fails the test
/// instead.
#define SKIP_FOR_LACK_OF(what)                                                   \
  do {                                                                           \
    if (std::getenv("WEFT_NO_SKIP") != nullptr) FAIL() << "missing: " << (what); \
    GTEST_SKIP() << "needs " << (what);                                          \
  } while (false)

/// Skips the test in that way unless the command succeeds.
#define REQUIRE_JUDGE(...)                            \
  if (weft::test::Execute({__VA_ARGS__}).status != 0) \
  SKIP_FOR_LACK_OF(#__VA_ARGS__ "; see ./wscript configure --judges")

}  // namespace weft::test
