#pragma once

#include <string>
#include <vector>

#include "scenario/scenario.h"

namespace weft::cli {

constexpr int kDone = 0;
constexpr int kFailed = 1;
constexpr int kBadInput = 2;
constexpr int kInterrupted = 130;

/// The process ends when Main returns. A program of a user's may go on.
inline bool isWholeProcess = false;

struct Arguments {
  std::string scenario;
  std::vector<std::string> assignments;
  std::string seed;
  std::string out;
  std::string scheduler = "wheel";
  std::string exportTo;
  std::vector<std::string> folders;
  std::string on = "local";
  std::string shard;
  size_t jobs = 0;     ///< 0 if not given
  size_t threads = 0;  ///< for each run; 0 if not given
  bool noReport = false;
  bool quiet = false;
  bool force = false;
  bool json = false;
  bool schema = false;
  bool man = false;
  std::string completion = {};  ///< the name of a shell

  /// With --seed among them.
  std::vector<std::string> Assignments() const;
  /// --jobs, or else as many as the cores that this process may use can run with --threads each.
  size_t Jobs() const;
};

void Warn(const std::vector<std::string>& warnings);

/// Reads the scenario that the arguments name, and prints its warnings.
Scenario Load(const Arguments& arguments, Extent extent);

/// The lines that say where a folder's plots and page are, if it has them.
void ShowReportPaths(const std::string& folder);

/// From now on, Ctrl-C and SIGTERM only make Interrupted true.
void CatchInterruptions();
bool Interrupted();

// Each returns the exit status, or throws.
int Run(const Arguments& arguments);
int Check(const Arguments& arguments);
int Topo(const Arguments& arguments);
int Analyze(const Arguments& arguments);
int Reference(const Arguments& arguments);
int Sweep(const Arguments& arguments);
int Task(const Arguments& arguments);
int Report(const Arguments& arguments);

}  // namespace weft::cli
