// The report that users get: a result as its waivers leave it.
//
// The waived findings are in a report of their own, so all that counts, prints or compares findings
// sees just the open ones. Making a report costs nothing for each finding or waiver.
#pragma once

#include <deque>
#include <mutex>
#include <vector>

#include "engine/results/report/full_report.h"
#include "engine/results/waivers/review.h"

namespace crosscheck::engine {

class OpenReport final : public Report {
 public:
  /// `work` tells how the result was made: the files parsed, the threads and the times.
  OpenReport(ReviewedResult reviewed, Summary work);

  const Summary& summary() const override { return summary_; }
  void read(std::size_t rule, std::size_t index, Finding& finding) const override;
  std::optional<RecordInfo> find(std::string_view record) const override {
    return all_.find(record);
  }
  const Report* waived() const override { return summary_.waived > 0 ? &waived_ : nullptr; }
  std::optional<Step> explain(std::string_view rule, const Finding& finding) const override {
    return all_.explain(rule, finding);
  }
  void for_each_link(const LinkVisitor& visit) const override { all_.for_each_link(visit); }

  const ReviewedResult& reviewed() const { return reviewed_; }

  /// With the waived findings. Its rules have the same positions.
  const FullReport& all() const { return all_; }

 private:
  /// Where the waived findings of one rule stand among all. It is worked out when it is first
  /// needed.
  struct Positions {
    std::once_flag is_known;
    std::vector<WaiverId> applied;
    std::vector<std::size_t>
        open_before;  // for each of them, how many open findings precede its own
  };

  class Waived final : public Report {
   public:
    explicit Waived(const OpenReport& open) : open_(open) {}

    /// `position` is the rule's in the open report.
    void add_rule(const RuleSummary& rule, std::size_t position);

    const Summary& summary() const override { return summary_; }
    void read(std::size_t rule, std::size_t index, Finding& finding) const override;
    std::optional<RecordInfo> find(std::string_view record) const override {
      return open_.find(record);
    }

   private:
    const OpenReport& open_;
    Summary summary_;
    std::vector<std::size_t> positions_;
  };

  const Positions& positions_of(std::size_t rule) const;

  /// Fills in `open_before` from `begin` to `end`, where all of it is from `least` to `most`.
  void locate(std::size_t rule, std::size_t begin, std::size_t end, std::size_t least,
              std::size_t most) const;

  ReviewedResult reviewed_;
  FullReport all_;
  Summary summary_;
  Waived waived_{*this};
  mutable std::deque<Positions> positions_;  // for each rule of the summary
};

}  // namespace crosscheck::engine
