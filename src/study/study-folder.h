#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "report/io/files.h"
#include "report/report.h"
#include "scenario/scenario.h"

namespace weft {

class SweepPlan;

/// The runs of a plan that has been checked, as StudyFolder would find them in `path`. It writes nothing.
Study Preview(const std::string& path, const SweepPlan& plan);

/// A sweep's folder, which any number of processes may work in at once.
class StudyFolder {
 public:
  /// Opens one that exists. Throws InputError.
  explicit StudyFolder(const std::string& path);
  /// Makes `path` the folder of a plan that has been checked. The scenario, tables and plots of another study
  /// go to superseded/. Throws InputError if it holds something else, or another sweep is at work in it.
  StudyFolder(const std::string& path, const SweepPlan& plan);

  const std::string& Path() const { return m_path; }
  const Study& GetStudy() const { return m_study; }
  /// What opening it has moved.
  const Warnings& GetWarnings() const { return m_warnings; }
  /// The run as it is now. One that was made by other code than this program's is outdated.
  const StudyRun& Inspect(size_t run);

  /// Moves a run's files to superseded/. A user's own stay where they are.
  void SetAside(size_t run) const;
  /// The same for a run that need not be part of the study yet, if it has a folder.
  void SetAsideNamed(const std::string& name) const;
  /// The same for the tables, plots and page, which tell of runs that have been set aside.
  void WithdrawReport() const;
  /// Simulates the run, unless another process has. Its folder appears whole or not at all.
  Warnings Make(size_t run, const std::function<Scenario()>& load, size_t threads = 1);
  /// Notes why a run has no folder, or with no cause forgets it. A full disk is no error here.
  void NoteFailure(size_t run, const std::string& cause) const;
  /// Removes what a process that was making the run left behind.
  void Tidy(size_t run) const;

  /// Writes the tables, plots and page of the runs that are there now.
  StudyReport Gather(size_t threads, bool page) const;

 private:
  void Claim(const SweepPlan& plan);
  void Save(const SweepPlan& plan);

  std::string m_path;
  Study m_study;
  Warnings m_warnings;
  std::shared_ptr<FolderClaim> m_claim;
};

}  // namespace weft
