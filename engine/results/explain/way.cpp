#include "engine/results/explain/way.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "engine/eval/values/links.h"

namespace crosscheck::engine {
namespace {

constexpr std::size_t most_searched = 500;
constexpr std::size_t most_named = 12;

/// A search along the links, breadth first and in the order of the IDs.
class LinkWalk {
 public:
  LinkWalk(const Probe& probe, const ir::Expr& reaches, std::uint32_t from)
      : text_(probe.text()),
        type_(*reaches[0].type),
        links_(probe.values().links_of(reaches)),
        queue_{from} {}

  /// It stops at `to`, or after `most` records.
  void run(std::uint32_t to, std::size_t most) {
    for (std::size_t next = 0; !before_.contains(to) && next < std::min(queue_.size(), most);
         ++next) {
      std::vector<std::uint32_t> targets;
      links_.add_targets(queue_[next], targets);
      const std::vector<Word> words(targets.begin(), targets.end());
      for (const std::size_t index : text_.order_of(*type_.record->set_type, words)) {
        if (before_.emplace(targets[index], queue_[next]).second) {
          queue_.push_back(targets[index]);
        }
      }
    }
  }

  std::string way_to(std::uint32_t to) const {
    if (!before_.contains(to)) {
      return "by a way too long to show";
    }
    std::vector<std::string> names{name(to)};
    for (std::uint32_t record = to; names.size() == 1 || record != queue_.front();) {
      record = before_.at(record);
      names.push_back(name(record));
    }
    std::ranges::reverse(names);
    if (names.size() > most_named + 1) {
      names[most_named - 1] = fmt::format("({} more)", names.size() - most_named);
      names.erase(names.begin() + most_named, names.end() - 1);
    }
    return fmt::format("by {}", fmt::join(names, " -> "));
  }

  std::string reached() const {
    std::string names;
    for (std::size_t i = 1; i < std::min(queue_.size(), most_named + 1); ++i) {
      names += (i == 1 ? "" : ", ") + name(queue_[i]);
    }
    return queue_.size() == 1 ? fmt::format("{} has no such links", name(queue_.front()))
                              : fmt::format("{} reaches only {}{}", name(queue_.front()), names,
                                            queue_.size() > most_named + 1 ? " and others" : "");
  }

 private:
  std::string name(std::uint32_t record) const { return text_.literal(type_, record); }

  const ValueText& text_;
  const ir::Type& type_;
  const Links& links_;
  std::vector<std::uint32_t> queue_;
  std::map<std::uint32_t, std::uint32_t> before_;
};

}  // namespace

std::string describe_way(const Probe& probe, const ir::Expr& reaches, const Frame& frame) {
  const auto value_of = [&](const ir::Expr& expr) {
    return static_cast<std::uint32_t>(probe.evaluate(expr, frame).words[0]);
  };
  const bool is_reached = value_of(reaches) != 0;
  const std::uint32_t to = value_of(reaches[1]);

  LinkWalk walk(probe, reaches, value_of(reaches[0]));
  walk.run(to, is_reached ? most_searched : most_named + 1);
  return is_reached ? walk.way_to(to) : walk.reached();
}

}  // namespace crosscheck::engine
