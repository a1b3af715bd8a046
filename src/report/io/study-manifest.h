#pragma once

// study.json, which says what runs a sweep's folder should hold and what each must be made from.

#include <map>
#include <string>

#include "report/study.h"

namespace weft {

/// The earliest version that gives the same results as this one. A sweep keeps the runs of any version with
/// its own model. A change that moves a result ends that; test/released-test.cc fails until it is said here.
std::string_view ModelOf(std::string_view version);

/// The only ns-3 of release 0.1, whose run.json does not name it.
constexpr std::string_view kFirstNs3 = "3.37";

/// Stands for all that decides a run's results. `inputs` holds the bytes of each file by its name. The
/// version of ns-3 counts only if the saved `scenario` has ns-3's own hosts.
std::string Fingerprint(std::string_view version, std::string_view scenario,
                        const std::map<std::string, std::string>& inputs, std::string_view ns3 = kFirstNs3);

/// The files under inputs/ that a folder's scenario.toml names.
std::map<std::string, std::string> SavedInputs(const std::string& run);

/// The version that made a run. Empty if the folder does not say.
std::string VersionOf(const std::string& run);
/// What stands for the code that made a run. Empty if the folder does not say, as in release 0.1.
std::string CodeIdOf(const std::string& run);
/// The warning for runs that do not say.
constexpr const char* kUnknownCode =
    "the code that made some of the runs is unknown, since release 0.1 did not record it; "
    "`weft sweep --force` makes them again";
/// The version of ns-3 whose hosts a run used. Empty if it had light hosts.
std::string Ns3HostsOf(const std::string& run);

std::string ManifestPath(const std::string& folder);
std::string ManifestText(const Study& study);
/// The same for two studies that have the same tables and plots.
std::string IdentityOf(const Study& study);
/// The runs have not been inspected. Throws InputError.
Study ReadManifest(const std::string& folder);
/// Nothing if the folder has no study.json, or one that is not a sweep's.
std::optional<Study> ManifestIfAny(const std::string& folder);

std::string RunPath(const std::string& folder, const std::string& name);
/// Holds what a run said when it last failed.
std::string FailurePath(const std::string& folder, const std::string& name);
/// That file's name within the folder.
std::string FailureName(const std::string& name);

/// Whether a run's folder has any of a run, whole or damaged. It may instead have only a user's own files.
bool IsBegunRun(const std::string& folder);

/// Sets the status and the problem of a run of the sweep in `folder`, from what is there now.
void Inspect(StudyRun& run, const std::string& folder);

}  // namespace weft
