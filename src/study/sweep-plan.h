#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "report/study.h"
#include "scenario/scenario.h"

namespace weft {

/// The runs that a scenario's [sweep] asks for. The seed changes fastest, and then the last key. With
/// [precision], the runs are those of the first round until AddSeeds is called.
class SweepPlan {
 public:
  /// An assignment to a swept key leaves it that one value. Throws InputError.
  SweepPlan(std::string path, const std::vector<std::string>& assignments);

  const StudySettings& Settings() const { return m_settings; }
  /// Its runs have their fingerprints only after Check.
  const Study& GetStudy() const { return m_study; }
  const Warnings& GetWarnings() const { return m_warnings; }
  /// After Check: what Scenario::inputsRead has in any run, each line once.
  const std::vector<std::string>& InputsRead() const { return m_inputsRead; }

  /// Works out every run's scenario, in `jobs` processes. Throws InputError for the first that is bad, and
  /// returns false if `goOn` does.
  bool Check(size_t jobs, const std::function<bool()>& goOn);

  /// Goes on to the next round of [precision], whose runs need another Check. Returns false if there is none.
  bool AddSeeds();
  /// The names of the runs of all the rounds that there may be.
  std::vector<std::string> NamesInAllRounds() const;

  /// The scenario of one run, with nothing of the study in it.
  Scenario Load(size_t run) const;

  /// scenario.toml, which repeats the study, and the files under inputs/ that it needs. After Check.
  std::map<std::string, std::string> SavedFiles() const;
  /// Study::labels for that scenario.
  std::map<std::string, std::string> SavedLabels() const;
  /// The scenario, and every file that any of its runs may read.
  std::vector<std::string> Inputs() const;
  /// The same for two plans that make the same runs and plots, in whichever round they are. After Check.
  const std::string& Identity() const { return m_identity; }
  /// Whether any setting comes from the command line.
  bool IsAsWritten() const { return m_asWritten; }
  const std::string& Path() const { return m_path; }

 private:
  /// The study beside the scenario, if that is the one that a sweep saved.
  std::optional<Study> StudyBeside() const;
  Value SavedDocument(std::map<std::string, std::string>& files) const;
  std::string LabelFor(const Value& value) const;
  void StateFormat();
  void Pin(const std::string& assignment);
  void PlanFirstRound(const PrecisionSettings& precision);
  void ExtendSeedsTo(size_t count);
  void ListRuns();
  /// For each key, which of its values the run has.
  std::vector<const Value*> ValuesOf(size_t run) const;
  /// The settings that those make, a whole table before any key within it.
  std::vector<Value> SettingsOf(size_t run) const;
  std::string Examine(size_t run) const;
  std::string Relocate(const std::string& message, size_t run) const;

  std::string m_path;
  std::string m_text;
  std::string m_formatLine;  ///< empty if the text has its own
  Value m_document;
  std::vector<std::string> m_assignments;  ///< but those that choose a case
  bool m_asWritten;
  StudySettings m_settings;
  std::vector<SweepAxis> m_axes;  ///< those of the settings, with the seeds that [precision] has added
  Study m_study;
  std::map<std::string, std::string> m_fingerprints;  ///< of the runs that have been checked, by name
  Warnings m_warnings;
  std::vector<std::string> m_inputsRead;
  std::string m_identity;
};

}  // namespace weft
