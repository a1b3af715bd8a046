#pragma once

#include <filesystem>

#include "support/results.h"

namespace weft::test {

inline void ExpectLinksToWork(const std::filesystem::path& page) {
  const std::string text = ReadBytes(page);
  for (size_t at = 0; (at = text.find("](", at)) != std::string::npos;) {
    at += 2;
    const std::string target = text.substr(at, text.find_first_of("#)", at) - at);
    if (target.find_first_of(": ") != std::string::npos) continue;
    EXPECT_TRUE(std::filesystem::exists(page.parent_path() / target)) << page << " links to " << target;
  }
}

/// What every kind of package has under `prefix`, besides the program.
inline void ExpectInstalledData(const std::string& prefix, const std::string& zshFolder) {
  const std::string share = prefix + "/share/";
  for (const auto& [path, option] :
       std::map<std::string, std::string>{{"man/man1/weft.1", "--man"},
                                          {"weft/scenario.schema.json", "--schema"},
                                          {"bash-completion/completions/weft", "--completion=bash"},
                                          {"zsh/" + zshFolder + "/_weft", "--completion=zsh"},
                                          {"fish/vendor_completions.d/weft.fish", "--completion=fish"}})
    EXPECT_TRUE(ReadBytes(share + path) == Succeed({InBuild("weft"), "reference", option})) << path;
  for (const char* name : {"README.md", "CITATION.cff", "CONTRIBUTING.md", "results/full.md"})
    EXPECT_TRUE(ReadBytes(share + "doc/weft/" + name) == ReadBytes(InSource(name))) << name;
  ExpectLinksToWork(share + "doc/weft/README.md");
  for (const char* pages : {"doc/weft/docs", "doc/weft/results"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(share + pages)) {
      if (entry.path().extension() == ".md") ExpectLinksToWork(entry.path());
    }
  }
  // The example and the folder of its files are both symbolic links.
  Succeed({prefix + "/bin/weft", "check", share + "weft/examples/from-files.toml"});
  for (const auto& entry : std::filesystem::directory_iterator(InSource("examples")))
    EXPECT_TRUE(std::filesystem::exists(share + "weft/examples/" + entry.path().filename().string()))
        << entry;
}

}  // namespace weft::test
