#pragma once

#include <functional>
#include <string>
#include <vector>

namespace weft {

/// How a child process ended.
struct ChildEnd {
  std::string output;  ///< standard output and error together
  int status = 0;      ///< as waitpid gives it

  bool Succeeded() const { return status == 0; }
  /// What it said, and the signal if one ended it.
  std::string Cause() const;
};

/// Work for copies of this process. A copy has the schemes that the program has registered, and need not
/// load ns-3 again. It dies with its parent. The caller must have no other thread.
struct ChildWork {
  size_t count = 0;
  size_t atOnce = 1;
  /// Runs in the child. If it throws, the child prints the message and fails.
  std::function<void(size_t task)> run;
  std::function<void(size_t task, const ChildEnd&)> ended;
  /// Asked several times a second. If it says no, the children are killed, and `ended` hears of no more.
  std::function<bool()> goOn = [] { return true; };
};

/// Returns whether all the tasks ended.
bool RunInChildren(const ChildWork& work);

/// Runs a program that is on the PATH, with no shell.
ChildEnd RunProgram(const std::vector<std::string>& words);

}  // namespace weft
