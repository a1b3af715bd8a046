#include "study/child-pool.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <list>
#include <system_error>

namespace weft {
namespace {

[[noreturn]] void BeChild(const ChildWork& work, size_t task, int output, pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
  // Ctrl-C reaches every process of the terminal, and is the parent's to act on.
  std::signal(SIGINT, SIG_IGN);
  std::signal(SIGTERM, SIG_DFL);
  dup2(output, STDOUT_FILENO);
  dup2(output, STDERR_FILENO);
  int status = 1;
  try {
    work.run(task);
    status = 0;
  } catch (const std::bad_alloc&) {
    std::fputs("out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
  }
  std::fflush(stdout);
  _exit(status);
}

class Child {
 public:
  Child(const ChildWork& work, size_t task) : m_task(task) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) Fail(errno);
    std::fflush(nullptr);
    const pid_t parent = getpid();
    m_id = fork();
    if (m_id == 0) BeChild(work, task, ends[1], parent);
    const int cause = errno;
    close(ends[1]);
    m_pipe = ends[0];
    if (m_id > 0) return;
    close(m_pipe);
    Fail(cause);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    close(m_pipe);
    if (m_id == 0) return;
    kill(m_id, SIGKILL);
    Reap();
  }

  int Pipe() const { return m_pipe; }
  size_t Task() const { return m_task; }
  const ChildEnd& End() const { return m_end; }

  /// Takes what the child has written, and returns whether it has ended.
  bool Listen() {
    std::array<char, 1 << 16> block{};
    const ssize_t count = read(m_pipe, block.data(), block.size());
    if (count > 0) m_end.output.append(block.data(), count);
    if (count == 0) Reap();
    return count == 0;
  }

 private:
  [[noreturn]] static void Fail(int cause) {
    throw std::system_error(cause, std::generic_category(), "cannot start a process");
  }

  void Reap() {
    while (waitpid(m_id, &m_end.status, 0) < 0 && errno == EINTR) continue;
    m_id = 0;
  }

  size_t m_task;
  pid_t m_id = 0;
  int m_pipe = -1;
  ChildEnd m_end;
};

}  // namespace

std::string ChildEnd::Cause() const {
  std::string cause = output.substr(0, output.find_last_not_of('\n') + 1);
  if (!WIFSIGNALED(status)) return cause.empty() ? fmt::format("exit status {}", WEXITSTATUS(status)) : cause;
  const int signal = WTERMSIG(status);
  return fmt::format("{}{}ended by signal {} ({}){}", cause, cause.empty() ? "" : "; ", signal,
                     strsignal(signal), signal == SIGKILL ? ", perhaps for lack of memory" : "");
}

bool RunInChildren(const ChildWork& work) {
  constexpr int kPatienceMs = 200;
  // If whoever started this process ignores the signal, children leave no status.
  std::signal(SIGCHLD, SIG_DFL);
  std::list<Child> children;
  for (size_t next = 0; next < work.count || !children.empty();) {
    if (!work.goOn()) return false;
    while (next < work.count && children.size() < work.atOnce) children.emplace_back(work, next++);
    std::vector<pollfd> pipes;
    for (const Child& child : children) pipes.push_back({child.Pipe(), POLLIN, 0});
    if (poll(pipes.data(), pipes.size(), kPatienceMs) <= 0) continue;
    auto child = children.begin();
    for (const pollfd& pipe : pipes) {
      const auto current = child++;
      if (pipe.revents == 0 || !current->Listen()) continue;
      if (!work.goOn()) return false;
      work.ended(current->Task(), current->End());
      children.erase(current);
    }
  }
  return true;
}

ChildEnd RunProgram(const std::vector<std::string>& words) {
  ChildEnd result;
  const auto become = [&](size_t /*task*/) {
    std::vector<char*> arguments(words.size() + 1);
    for (size_t i = 0; i < words.size(); ++i) arguments[i] = const_cast<char*>(words[i].c_str());
    std::signal(SIGINT, SIG_DFL);
    execvp(arguments[0], arguments.data());
    throw std::system_error(errno, std::generic_category(), "cannot run " + words[0]);
  };
  RunInChildren({1, 1, become, [&](size_t /*task*/, const ChildEnd& end) { result = end; }});
  return result;
}

}  // namespace weft
