// Crosscheck as a library. The program itself uses nothing else of the engine.
//
//   crosscheck::Checker checker({.definitions = {"model.txt", "rules.txt"}, .data = {"data"}});
//   const crosscheck::Report& report = checker.check();
//
// This header and those that it includes are the public API.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "engine/diff.h"
#include "engine/report.h"
#include "engine/shards.h"
#include "ir/diagnostic.h"
#include "storage/data_source.h"

namespace crosscheck {

namespace ir {
class FileSystem;
}

const char* version();

/// A validator script, and a requirement type whose records it checks.
struct ScriptBinding {
  std::string script;
  std::string type;
};

/// The files to check.
struct Project {
  std::vector<std::string> definitions{};  ///< Models and rules, in any order.
  std::vector<std::string> data{};         ///< Files, folders to search, and globs.
  std::vector<std::string> not_data{};  ///< Files to pass over in those folders, such as reports.
  std::string thesaurus{};              ///< A folder; if empty, WordNet where it is installed.

  /// A folder in which runs leave their findings and a cache to the next; none if empty. A checker
  /// keeps it locked from its first update on.
  std::string state{};

  std::vector<DataSource> sources{};  ///< More data, with settings.
  std::string waivers{};              ///< A file, which need not exist yet.
  std::string file{};                 ///< The crosscheck.toml that all this came from, if any.

  /// If either has any, only the rules with one of these names or tags are checked, and those that
  /// they depend on.
  std::vector<std::string> only{};
  std::vector<std::string> tags{};

  /// A script among the definitions that has no binding checks every requirement type.
  std::vector<ScriptBinding> validators{};

  /// Values for the constants of machines, each a formula of B or a bare string.
  std::map<std::string, std::string> constants{};

  /// Files and folders outside the project that its scripts and machines may read.
  std::vector<std::string> readable{};

  /// Where all these files are read from; the disk if it is null. Only Crosscheck's own tools and
  /// tests set it: the type is not part of the API.
  std::shared_ptr<const ir::FileSystem> files{};
};

/// The project's files, but for its data.
std::vector<std::string> setup_files(const Project& project);

/// The files and folders that hold the project's data. A glob gives the folder that it starts in.
std::vector<std::string> data_roots(const Project& project);

/// Whether a file with this path is read, if it lies in one of those folders.
bool is_data_file(const Project& project, const std::string& path);

struct Progress {
  enum class Phase { loading, checking };

  Phase phase = Phase::loading;
  std::size_t done = 0;  ///< Files, or rules.
  std::size_t total = 0;

  /// Of the large sweeps that have started, where the time then goes; 0 if there are none.
  double tuples_swept = 0;
  double tuples_to_sweep = 0;
};

struct Options {
  static constexpr std::size_t max_threads = 1024;
  static constexpr std::size_t longest_list = 64;

  std::size_t threads = 0;     ///< 0 for all cores. The report is the same for any number.
  std::size_t max_length = 4;  ///< Of the sequences that a list rule sees.
  std::size_t max_findings = 10'000'000;  ///< For each rule; at least 1.
  bool naive = false;                     ///< Try every tuple: the reference for the planner.

  /// These are called from any thread, one call at a time, and must not use the checker. If one
  /// throws, the update fails with that exception.
  std::function<void(const Diagnostic&)> on_warning{};
  std::function<void(const Progress&)> on_progress{};

  /// A checker that is asked for less loads faster, and takes less memory. But for `updates` it
  /// takes no state, and a check after one that succeeded throws std::logic_error.
  enum class Use {
    updates,       ///< Any number of checks.
    one_report,    ///< One check.
    findings_only  ///< One check, whose report may lack the records' sentences and links.
  };
  Use use = Use::updates;
};

/// Models and rules that are free of errors, without data.
class Definitions {
 public:
  /// Throws an InputError with every error of the files.
  explicit Definitions(const Project& project);

  std::size_t type_count() const;
  std::size_t rule_count() const;

  /// For people; the form of these texts may change.
  std::string print_ir() const;
  std::string print_plans(std::size_t max_length = Options().max_length) const;

 private:
  struct Compiled;
  std::shared_ptr<const Compiled> compiled_;
};

/// One thread at a time may use a checker. It needs 8 MiB of stack, as a main thread has.
class Checker {
 public:
  /// Throws std::invalid_argument for an option out of its range.
  explicit Checker(Project project, Options options = {});
  ~Checker();

  Checker(Checker&& other) noexcept;
  Checker& operator=(Checker&& other) noexcept;

  /// Brings the report up to date with the project's files, at the cost of what has changed, and
  /// returns how it differs from before: from the last run's if there is a state, and at first from
  /// none. A diff lasts as long as it is held, with the records that it names. Any other record may
  /// be looked up in it only until the next update.
  ///
  /// Throws InputError, Cancelled, or what a callback has thrown. The last good report then stays
  /// whole, and the next update's diff is taken against it.
  Diff update();

  /// The same for a caller that knows which files were written, added or removed. If they are named
  /// as in reports, no others are looked at.
  Diff update(const std::vector<std::string>& touched);

  /// Updates, and returns the report.
  const Report& check();

  /// The report of the last update that succeeded. It lasts until another one does.
  const Report& report() const;

  /// The same, for as long as it is held. It never changes, and other threads may read it while the
  /// checker updates. But an update copies the records if it finds the last report held, also as
  /// the `added` of a first diff.
  std::shared_ptr<const Report> share_report() const;

  /// Once a stop is requested, from any thread, the checker's work ends soon by throwing Cancelled.
  /// To go on after that, set another token.
  void set_stop_token(std::stop_token stop);

  /// Checks one shard's share of the tuples, and hands the text of its file to `write`, piece by
  /// piece. The report is then of that share. It uses no state. Throws InputError, and
  /// std::invalid_argument if there is no such shard.
  void check_shard(const Shard& shard, const std::function<void(std::string_view)>& write);

  /// As `update`, but takes the findings from the shards in place of checking the tuples. Throws
  /// InputError unless the project and the options are as they were for those.
  Diff merge(const ShardFiles& shards);

  /// Names other files for the next update, whose diff then compares the two. The state stays.
  void set_project(Project project);

  /// Takes the limits and `naive` for the next update. Throws std::invalid_argument.
  void set_limits(const Options& options);

  /// Why the rule holds or fails for these records, each named as "TYPE@ID" or just by its ID.
  /// It is about the last good report. Throws InputError if there is no such rule, or it does not
  /// see them.
  Explanation explain(const std::string& rule, const std::vector<std::string>& records) const;

  /// Adds waivers for some of the report's findings to the project's file of them, and returns how
  /// many. Follows an update; the next one takes them in. Throws InputError.
  struct Acceptance {
    std::string reason;
    std::string rule{};                  ///< If empty, all.
    std::vector<std::string> records{};  ///< If there are none, all findings of the rule.
    std::string detail{};                ///< If empty, any.
  };
  std::size_t accept(const Acceptance& acceptance);

  /// Removes the waivers that match no finding from the file, and returns how many.
  std::size_t prune_waivers();

  /// Builds the indexes that updates need now, which the next one would otherwise have to.
  void prepare();

  /// Makes the report of the last update the state's last run. Throws InputError.
  void save();

 private:
  class Session;
  std::unique_ptr<Session> session_;
};

}  // namespace crosscheck
