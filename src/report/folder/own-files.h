#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "report/folder/file-record.h"
#include "report/folder/file-roles.h"
#include "settings/error.h"

namespace weft {

/// The bytes of files, each by its name within a folder.
using NamedBytes = std::map<std::string, std::string>;

/// The files that Weft wrote in a folder of results. Every change to such a folder goes through here, and
/// touches only a file that is still as Weft wrote it and is no input. All that needs room on the disk is
/// done before the first file changes, and a process may be killed at any point.
class OwnFiles {
 public:
  using Choice = std::function<bool(const std::string& name)>;

  /// The folder need not exist. Throws InputError.
  explicit OwnFiles(std::string folder);

  /// Gives a draft the record of all its files, so that it can be renamed whole.
  static void RecordDraft(const std::string& draft);

  /// False for a folder of release 0.1, whose files may have been edited unnoticed.
  bool HasRecord() const { return m_recorded; }
  /// Whether Weft wrote a file of this name, whatever has become of it.
  bool Lists(const std::string& name) const { return m_record.count(name) > 0; }
  std::vector<std::string> Listed(const Choice& chosen) const;
  /// Whether the file is there as Weft wrote it.
  bool Owns(const std::string& name) const;
  /// Those of the chosen files that it owns, and that are no inputs.
  std::vector<std::string> Movable(const Choice& chosen) const;

  /// Throws InputError unless all these can be written. Another's file is no obstacle if it has the same
  /// bytes; where the bytes are not yet known, leave them empty.
  void Require(const NamedBytes& files) const;

  /// Writes `files`, and deletes the other `earlier` ones. A file whose name is taken gets a number in its
  /// name, with a warning; if it is essential, this throws InputError instead. `ready` is called when only
  /// renaming is left.
  Warnings Write(
      const NamedBytes& files, const Choice& earlier, const std::function<void()>& ready = [] {});
  /// The same for the files in `draft`, which it moves.
  Warnings Take(const std::string& draft, const Choice& earlier);
  void Remove(const Choice& chosen) { Write({}, chosen); }
  /// Moves files to another folder, with what the record says of them.
  void MoveTo(const std::string& folder, const std::vector<std::string>& names);

 private:
  struct Arrival {
    std::string name;
    std::string digest;
    std::string draft;                   ///< where it waits
    const std::string* bytes = nullptr;  ///< if it is not yet in a draft
  };

  std::string PathOf(const std::string& name) const { return m_folder + "/" + name; }
  std::string BlockedFolderOf(const std::string& name) const;
  std::string ObstacleTo(const std::string& name) const;
  bool Holds(const std::string& name, const std::string& digest) const;
  std::string FreeNameFor(const std::string& name, const std::vector<Arrival>& arrivals) const;
  std::vector<Arrival> Place(const std::vector<Arrival>& arrivals, FileRecord& next,
                             Warnings& warnings) const;
  /// It makes a draft if it is given none.
  Warnings Install(const std::vector<Arrival>& arrivals, std::string draft, const Choice& earlier,
                   const std::function<void()>& ready);
  void Delete(const std::vector<std::string>& names) const;
  void Note(const FileRecord& record);

  std::string m_folder;
  FileRecord m_record;
  bool m_recorded = false;
};

/// Creates the first of superseded/NAME~1, superseded/NAME~2, ... that `folder` lacks, and returns its path.
std::string CreateSuperseded(const std::string& folder, const std::string& name);

}  // namespace weft
