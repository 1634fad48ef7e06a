#include "engine/results/explain/probe.h"

#include <algorithm>

#include "engine/eval/loop_join.h"
#include "ir/core/limits.h"
#include "storage/values/collections.h"

namespace crosscheck::engine {

using ir::Expr;
using ir::Op;

Vector Probe::evaluate(const Expr& expr, const Frame& frame) const {
  return evaluator_.evaluate(expr, frame, first_lanes(1));
}

Frame Probe::frame_of_call(const Expr& call, const Frame& caller) const {
  return evaluator_.frame_of(call.operands, ir::max_variables, caller, first_lanes(1));
}

Members Probe::members_of(const Expr& loop, const Frame& frame) const {
  Members members;
  if (loop.is_search()) {
    members.listed = requirements_in(loop, frame);
    members.size = members.listed.size();
    return members;
  }

  const Domain over = evaluator_.domain(loop[0], frame, first_lanes(1));
  if (over.fault(0)) {
    return members;
  }
  const Word first = over.first.words[0];
  if (loop[0].is(Op::range)) {
    const Word end = over.second.words[0];
    return {{}, first, ir::as_integer(first) < ir::as_integer(end) ? end - first : 0};
  }

  const ir::Type& type = *loop[0].type;
  const std::span<const Word> words = storage::members_of(type, values().words(first));
  for (const std::size_t index : text_.order_of(type, words)) {
    members.listed.push_back({words[index]});
  }
  members.size = words.size();
  return members;
}

std::vector<Member> Probe::requirements_in(const Expr& loop, const Frame& frame) const {
  const Scratch::Scope scope(evaluator_.scratch);
  const storage::Corpus& corpus = values().world.corpus;
  const storage::Requirements& requirements = corpus.requirements;

  const scheduler::Records found =
      *LoopJoin().domain_of(evaluator_, loop, frame, first_lanes(1), /*may_prune=*/true).records;
  std::vector<storage::RecordId> records(found.begin(), found.end());
  const auto rank = [&](storage::RecordId record) { return requirements.rank(record); };
  if (!std::ranges::is_sorted(records, {}, rank)) {
    std::ranges::sort(records, {}, rank);
  }

  std::vector<Member> members;
  for (const storage::RecordId record : records) {
    if (requirements.exists(record)) {
      members.push_back(
          {to_word(requirements.content(record)), corpus.text(requirements.label(record))});
    }
  }
  return members;
}

Probe::Pass Probe::try_pass(const Expr& loop, const Frame& frame, Word member) const {
  const Scratch::Scope scope(evaluator_.scratch);
  const Values::Scope computed(evaluator_.values);
  const Binding binding(loop, frame, member);
  const Vector body = evaluate(loop[1], frame);
  return {body.fault(0), !body.fault(0) && (loop.is(Op::map) ||
                                            body.words[0] != ir::from_bool(loop.is(Op::for_all)))};
}

bool Probe::is_guarded(const Expr& connective, const Frame& frame) const {
  return connective.metered && std::ranges::any_of(connective.operands, [&](const Expr* operand) {
           return !operand->metered && decides(connective, evaluate(*operand, frame));
         });
}

}  // namespace crosscheck::engine
