#include "support/process.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "settings/text/text-file.h"

namespace weft::test {

TempFolder::TempFolder() : m_path(std::filesystem::temp_directory_path() / "weft-test-XXXXXX") {
  if (mkdtemp(m_path.data()) == nullptr) throw std::runtime_error("cannot make " + m_path);
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(m_path, ignored);
}

std::string TempFolder::Write(const std::string& name, const std::string& text) const {
  std::filesystem::create_directories(std::filesystem::path(*this / name).parent_path());
  WriteFile(*this / name, text);
  return *this / name;
}

std::string ReadBytes(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

std::string InSource(const std::string& path) { return WEFT_SOURCE "/" + path; }
std::string InBuild(const std::string& path) { return WEFT_BUILD "/" + path; }
std::string SamplePath(const std::string& name) { return InSource("../shared/data/" + name); }

Process::Process(const std::vector<std::string>& words, const std::string& folder) : m_id(fork()) {
  if (m_id < 0) throw std::runtime_error("cannot fork");
  if (m_id > 0) return;
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(creat((m_output / "out").c_str(), 0600), STDOUT_FILENO);
  dup2(creat((m_output / "err").c_str(), 0600), STDERR_FILENO);
  std::vector<char*> arguments(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) arguments[i] = const_cast<char*>(words[i].c_str());
  if (chdir(folder.c_str()) == 0) execvp(arguments[0], arguments.data());
  _exit(127);
}

Process::~Process() {
  if (m_id == 0) return;
  Signal(SIGKILL);
  waitpid(m_id, nullptr, 0);
}

void Process::Signal(int number) const { kill(m_id, number); }

Finished Process::Wait() {
  int status = 0;
  waitpid(m_id, &status, 0);
  m_id = 0;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), ReadBytes(m_output / "out"),
          ReadBytes(m_output / "err")};
}

std::string Succeed(const std::vector<std::string>& words, const std::string& folder) {
  const Finished done = Execute(words, folder);
  EXPECT_EQ(done.status, 0) << words[0] << " " << words.back() << "\n" << done.out << done.err;
  return done.out;
}

Finished Weft(std::vector<std::string> words, const std::string& folder) {
  words.insert(words.begin(), InBuild("weft"));
  return Execute(words, folder);
}

}  // namespace weft::test
