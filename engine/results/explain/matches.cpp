#include "engine/results/explain/matches.h"

#include <algorithm>
#include <deque>
#include <set>

namespace crosscheck::engine {
namespace {

using ir::Expr;
using ir::Op;

constexpr std::size_t most_calls = 100'000;
constexpr std::uint64_t most_range_passes = 250'000;  // of all ranges together

/// Goes through calls breadth first and once each, so a recursion in a cycle ends.
class MatchFinder {
 public:
  explicit MatchFinder(const Probe& probe) : probe_(probe) {}

  std::map<std::string_view, Match> run(const Expr& body, const Frame& frame) {
    for (pending_.emplace_back(&body, frame); !pending_.empty(); pending_.pop_front()) {
      visit(*pending_.front().first, pending_.front().second);
    }
    return std::move(matches_);
  }

 private:
  void visit(const Expr& expr, const Frame& frame) {
    if (!expr.searches) {
      return;
    }
    if (expr.is_loop()) {
      loop(expr, frame);
    } else if (expr.is(Op::choose)) {
      choice(expr, frame);
    } else {
      const bool is_guarded = is_connective(expr) && probe_.is_guarded(expr, frame);
      for (const Expr* operand : expr.operands) {
        if (!is_guarded || !operand->metered) {
          visit(*operand, frame);
        }
      }
    }
    if (expr.is(Op::call) && expr.callee->searches && seen_.size() < most_calls) {
      call(expr, frame);
    }
  }

  void choice(const Expr& expr, const Frame& frame) {
    visit(expr[0], frame);
    if (const Vector condition = probe_.evaluate(expr[0], frame); !condition.fault(0)) {
      visit(expr[condition.words[0] != 0 ? 1 : 2], frame);
    }
  }

  void loop(const Expr& expr, const Frame& frame) {
    if (!expr.is_search()) {
      visit(expr[0], frame);
    }
    if (!expr.is_search() && !expr[1].searches) {
      return;
    }

    const Members members = probe_.members_of(expr, frame);
    std::uint64_t passes = members.within_reach();
    if (expr[0].is(Op::range)) {
      passes = std::min(passes, range_passes_left_);
      range_passes_left_ -= passes;
    }
    for (std::uint64_t i = 0; i < passes; ++i) {
      const Member member = members[i];
      if (expr.is_search()) {
        if (!probe_.try_pass(expr, frame, member.word).has_effect) {
          continue;
        }
        matches_.emplace(member.label, Match{member_type(expr).record, member.word});
      }
      const Binding binding(expr, frame, member.word);
      visit(expr[1], frame);
    }
  }

  void call(const Expr& expr, const Frame& caller) {
    Frame frame = probe_.frame_of_call(expr, caller);
    std::vector<Word> key{expr.callee->index};
    for (std::size_t i = 0; i < expr.operands.size(); ++i) {
      const Vector& argument = frame.parameters[i];
      key.push_back(ir::from_bool(static_cast<bool>(argument.fault(0))));
      key.push_back(argument.fault(0) ? 0 : argument.words[0]);
    }
    if (seen_.insert(std::move(key)).second) {
      pending_.emplace_back(expr.callee->body, detached(frame, expr.operands.size()));
    }
  }

  /// An argument may point at a loop's variable, which will have moved on by the callee's turn.
  Frame detached(Frame frame, std::size_t count) {
    std::vector<Vector>& arguments =
        arguments_.emplace_back(frame.parameters, frame.parameters + count);
    for (Vector& argument : arguments) {
      argument.words = &words_.emplace_back(argument.words[0]);
    }
    frame.parameters = arguments.data();
    return frame;
  }

  const Probe& probe_;
  std::uint64_t range_passes_left_ = most_range_passes;
  std::deque<std::pair<const Expr*, Frame>> pending_;
  std::set<std::vector<Word>> seen_;
  std::deque<std::vector<Vector>> arguments_;
  std::deque<Word> words_;
  std::map<std::string_view, Match> matches_;
};

}  // namespace

std::map<std::string_view, Match> find_matches(const Probe& probe, const Expr& body,
                                               const Frame& frame) {
  return MatchFinder(probe).run(body, frame);
}

}  // namespace crosscheck::engine
