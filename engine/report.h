// The result of a check. Part of the public API.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "ir/diagnostic.h"

namespace crosscheck {

struct Place {
  std::string_view path;
  std::size_t line = 0;      ///< Or the row of a sheet.
  std::string_view sheet{};  ///< Of a workbook; or the member of an archive.

  /// Where a record starts in that line, and the place just past its end; 0 if they are not known.
  /// Columns count code points from 1, or in a sheet cells.
  std::size_t column = 0;
  std::size_t end_line = 0;
  std::size_t end_column = 0;

  /// A structured binding of a place has three names: `auto [path, line, sheet] = place;`.
  template <std::size_t index>
  const auto& get() const& {
    return std::get<index>(std::tie(path, line, sheet));
  }
  template <std::size_t index>
  auto& get() & {
    return std::get<index>(std::tie(path, line, sheet));
  }
  template <std::size_t index>
  auto&& get() && {
    return std::move(get<index>());
  }
};

/// "FILE:LINE", or "FILE[SHEET]:ROW".
std::string to_string(const Place& place);

/// Something that a user changed.
struct Edit {
  enum class Kind {
    field_changed,
    record_added,
    record_removed,
    rule_changed,
    model_changed,
    rule_not_checked,    // it is now blocked, or not selected
    rule_checked_again,  // it is no longer so
    waived,
    waiver_ended,  // it has lapsed, or was removed
  };

  Kind kind = Kind::field_changed;
  std::string record{};  ///< "TYPE@ID", unless it is of the rule or model.
  std::string field{};
  std::string before{};  ///< The field's value, as JSON.
  std::string after{};

  bool operator==(const Edit&) const = default;
};

/// A finding is identified by its rule, its records, its detail, its error type and whether it has
/// an error.
struct Finding {
  std::vector<std::string_view> records;  ///< Each as "TYPE@ID". Those of a machine may have none.
  std::string detail;                     ///< Tells apart findings on the same records.
  std::string error;                      ///< Why the rule could not be evaluated; else empty.
  std::vector<Place> places;              ///< Of a repeated ID: where each record with it stands.
  std::vector<Edit> edits;  ///< In a diff: why it came or went, as far as that is known.

  /// The rule's message, for the data as it is now. So a finding that has gone has none.
  std::string message{};
  std::string reason{};        ///< Of a waived finding.
  std::size_t error_type = 0;  ///< From 1, of a machine's counterexample, whose text is the detail.
};

/// How an operation of a machine has ended. A rule whose counterexamples are all waived succeeds.
enum class Status {
  success,
  fail,
  not_checked,
  disabled,
  executed,
  not_executed,
  computation_disabled
};

/// As ProB spells it: "SUCCESS".
const char* name_of(Status status);

struct RuleSummary {
  std::string name;
  Severity severity = Severity::note;
  std::optional<Place> place;  ///< None for a built-in check.

  std::size_t findings = 0;
  std::size_t errors = 0;   ///< How many of the findings have one.
  bool is_complete = true;  ///< If not, a limit has stopped it after its first findings.

  std::uint64_t evaluated = 0;  ///< Tuples that reached the rule, or what the plan left of it.
  double seconds = 0;           ///< Rules run at the same time, so these overlap.

  std::size_t waived = 0;                 ///< They are not among `findings`.
  std::vector<std::string> blocked_by{};  ///< If there are any, the rule was not checked.

  // As its annotations say.
  std::string description{};
  std::string id{};
  std::string classification{};
  std::vector<std::string> tags{};
  std::vector<std::string> depends_on{};
  std::string definition{};  ///< Its text.

  // Only for an operation of a machine.
  std::optional<Status> status{};
  std::vector<std::string> runs_after{};  ///< The rules that it asks about.
  std::vector<std::string> successes{};   ///< The messages of ON_SUCCESS, in order.
  std::vector<std::string> unchecked{};   ///< Those of UNCHECKED.

  bool is_computation() const { return status >= Status::executed; }
};

struct Summary {
  std::size_t requirements = 0;
  std::size_t files = 0;
  std::size_t files_parsed = 0;
  std::size_t findings = 0;
  std::size_t waived = 0;
  std::size_t lapsed_waivers = 0;
  std::size_t unused_waivers = 0;
  std::uint64_t evaluated = 0;
  std::size_t max_length = 0;
  std::size_t threads = 0;
  double load_seconds = 0;
  double check_seconds = 0;

  /// By name. A built-in check is among them only if it has findings.
  std::vector<RuleSummary> rules;

  /// In the pieces of files that were parsed, with those that are nested in others.
  std::size_t records_parsed = 0;

  /// Whether no rule had an error or was cut short.
  bool is_complete() const;

  /// The highest severity of a rule with findings.
  std::optional<Severity> worst_severity() const;
};

/// Where a record stands, and its sentence if it has one.
struct RecordInfo {
  Place place;  ///< Empty for a record that has been removed.
  std::string_view sentence;
};

/// A part of a rule as it was written, what it came to for one tuple, and the parts that decided
/// it.
struct Step {
  std::string text;
  std::string value;  ///< Empty for a remark.
  std::vector<Step> parts{};
};

struct Explanation {
  enum class Verdict { holds, fails, error };

  Verdict verdict = Verdict::fails;
  std::vector<std::string> records;     ///< Each as "TYPE@ID".
  std::vector<std::string> parameters;  ///< What the rule calls each.
  std::string definition;
  Place place;
  std::string message;  ///< If it holds.
  Step body;
  std::string remark;  ///< Why a tuple for which the rule holds is not among the findings.
};

/// Any threads may read a report at once. Its views last as long as it does.
class Report {
 public:
  virtual ~Report() = default;

  virtual const Summary& summary() const = 0;

  /// Overwrites `finding`, whose memory is used again. `rule` is a position in Summary::rules; its
  /// findings are ordered by their records, bytewise.
  virtual void read(std::size_t rule, std::size_t index, Finding& finding) const = 0;

  /// Looks up "TYPE@ID".
  virtual std::optional<RecordInfo> find(std::string_view record) const = 0;

  /// The findings that waivers keep out of this report, if there are any.
  virtual const Report* waived() const { return nullptr; }

  // Only a checker's report has the data that these take.

  /// Why a rule holds for the records of one of its findings.
  virtual std::optional<Step> explain(std::string_view /*rule*/, const Finding& /*finding*/) const {
    return std::nullopt;
  }

  /// Visits the links between records with IDs, in no lasting order.
  using LinkVisitor =
      std::function<void(std::string_view from, std::string_view field, std::string_view to)>;
  virtual void for_each_link(const LinkVisitor& /*visit*/) const {}
};

}  // namespace crosscheck

template <>
struct std::tuple_size<crosscheck::Place> : std::integral_constant<std::size_t, 3> {};

template <std::size_t index>
struct std::tuple_element<index, crosscheck::Place>
    : std::tuple_element<index, std::tuple<std::string_view, std::size_t, std::string_view>> {};
