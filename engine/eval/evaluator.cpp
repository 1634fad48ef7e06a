#include "engine/eval/evaluator.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>

#include "engine/eval/kernels/kernels.h"
#include "engine/eval/kernels/simd.h"
#include "engine/eval/loops/gathering.h"
#include "engine/eval/operations/text_operations.h"
#include "engine/eval/operations/word_set.h"
#include "engine/eval/values/assignment.h"
#include "ir/core/limits.h"
#include "ir/core/program.h"

namespace crosscheck::engine {
namespace {

using ir::Expr;
using ir::FaultKind;
using ir::Op;

/// Takes one more operand of `or` (whose decisive value is true) or of `and` into a position of the
/// result, and returns whether that is now decided.
bool combine_operand(Result& result, std::size_t position, bool decisive, const Vector& operand,
                     std::size_t index) {
  const Word wanted = ir::from_bool(decisive);
  if (result.words[position] == wanted) {
    return true;
  }
  if (const Fault fault = operand.fault(index)) {
    result.fault(position) |= fault;
    return false;
  }

  result.words[position] = operand.words[index];
  if (result.has_faults() && operand.words[index] == wanted) {
    result.fault(position) = Fault();
  }
  return operand.words[index] == wanted;
}

void combine_pass(bool decisive, const Vector& body, Passes& passes, Result& result) {
  const Subset& active = passes.active();
  for (std::size_t i = 0; i < active.size; ++i) {
    if (combine_operand(result, active.position_at[i], decisive, body, i)) {
      passes.stop(active.position_at[i]);
    }
  }
}

}  // namespace

/// Counts the steps of a recursive call or counting loop. The outermost one gives each lane the
/// language's limit. A lane that passes it gets a fault, whatever became of the faults inside.
class Evaluator::StepCounter {
 public:
  StepCounter(Scratch& scratch, Frame& frame, Lanes lanes) : frame_(frame), lanes_(lanes) {
    if (frame.steps_left == nullptr) {
      auto* steps = scratch.take<std::int64_t>(lanes.size());
      auto** steps_left = scratch.take<std::int64_t*>(frame.width);
      for (std::size_t i = 0; i < lanes.size(); ++i) {
        steps[i] = ir::max_steps;
        steps_left[lanes[i]] = &steps[i];
      }
      frame.steps_left = steps_left;
    }
  }

  /// Returns whether the lane can afford it.
  bool charge(Lane lane, std::int64_t steps) const {
    return (*frame_.steps_left[lane] -= steps) >= 0;
  }

  void finish(Result& result, std::uint32_t site) const {
    for (std::size_t i = 0; i < lanes_.size(); ++i) {
      if (*frame_.steps_left[lanes_[i]] < 0) {
        result.words[i] = 0;
        result.fault(i) = {FaultKind::too_many_steps, site};
      }
    }
  }

 private:
  const Frame& frame_;
  Lanes lanes_;
};

Vector Evaluator::evaluate(const Expr& expr, const Frame& frame, Lanes lanes) {
  switch (expr.op) {
    case Op::constant:
      return uniform(expr.immediate, lanes.size());
    case Op::text:
      return uniform(values.world.texts[expr.immediate], lanes.size());
    case Op::fault:
      return failure({static_cast<FaultKind>(expr.immediate), expr.site}, lanes.size());
    case Op::global: {
      const auto [word, fault] = values.world.globals[expr.immediate];
      return fault ? failure(fault, lanes.size()) : uniform(word, lanes.size());
    }
    case Op::unless_false:
      return unless_false(expr[0], frame, lanes);
    case Op::repeat:
      return repeat(expr, frame, lanes);
    case Op::parameter:
      return variable(frame.parameters[expr.immediate], frame, lanes);
    case Op::local:
      return variable({frame.locals[expr.immediate]}, frame, lanes);
    case Op::logical_and:
    case Op::logical_or:
      return connective(expr.is(Op::logical_or), expr.operands, frame, lanes);
    case Op::choose:
      return choice(expr, frame, lanes);
    case Op::for_any:
    case Op::for_all:
    case Op::count:
    case Op::filter:
    case Op::map:
    case Op::call:
      return budget.must_guard(expr, frame) ? eval_with_budget(expr, frame, lanes)
                                            : call_or_loop(expr, frame, lanes);
    default:
      return operation(expr, frame, lanes);
  }
}

Vector Evaluator::eval_with_budget(const Expr& expr, const Frame& frame, Lanes lanes) {
  const Fault too_much_work(FaultKind::too_many_steps, expr.site);
  if (budget.skips(expr)) {
    return failure(too_much_work, lanes.size());
  }

  // Steps that a tuple has been charged further out cannot be given back for a second try.
  const bool can_retry = lanes.size() > 1 && (frame.steps_left == nullptr || !expr.metered);
  try {
    const WorkBudget::Limit limit(budget,
                                  budget.allowance_for(expr, frame, lanes.size(), can_retry));
    const Vector value = call_or_loop(expr, frame, lanes);
    budget.count_runaways(expr, value, lanes.size());
    return value;
  } catch (const OverBudget&) {
    if (budget.is_overdrawn()) {
      throw;
    }
  }

  if (can_retry) {
    return eval_in_smaller_batches(expr, frame, lanes);
  }
  budget.note_too_many_passes(expr);
  return failure(too_much_work, lanes.size());
}

Vector Evaluator::eval_in_smaller_batches(const Expr& expr, const Frame& frame, Lanes lanes) {
  const std::size_t size = lanes.size() > small_batch ? small_batch : 1;
  Result result(scratch, lanes.size());
  for (std::size_t first = 0; first < lanes.size(); first += size) {
    const Scratch::Scope scope(scratch);
    const std::size_t count = std::min(size, lanes.size() - first);
    result.scatter(first_lanes(lanes.size()).subspan(first, count),
                   eval_with_budget(expr, frame, lanes.subspan(first, count)));
  }
  return result.vector();
}

Vector Evaluator::call_or_loop(const Expr& expr, const Frame& frame, Lanes lanes) {
  if (expr.is(Op::call)) {
    return call(expr, frame, lanes);
  }
  return expr.searches && expr.parameters == 0 && expr.locals == 0
             ? closed_search(expr, frame, lanes)
             : loop(expr, frame, lanes);
}

Vector Evaluator::all_of(ir::Operands conditions, const Frame& frame, Lanes lanes) {
  return conditions.size() == 1 ? evaluate(*conditions[0], frame, lanes)
                                : connective(false, conditions, frame, lanes);
}

Domain Evaluator::domain(const Expr& expr, const Frame& frame, Lanes lanes) {
  if (expr.is(Op::range)) {
    return {expr, evaluate(expr[0], frame, lanes), evaluate(expr[1], frame, lanes)};
  }
  return {expr, evaluate(expr.is(Op::members) ? expr[0] : expr, frame, lanes), {}};
}

Frame Evaluator::frame_of(const scheduler::Tuples& tuples, ir::VariableMask variables) {
  auto* parameters = scratch.take<Vector>(std::bit_width(variables));
  scheduler::for_each_variable(variables, [&](std::uint32_t variable) {
    Word* contents = scratch.take<Word>(tuples.size);
    std::transform(tuples.column(variable), tuples.column(variable) + tuples.size, contents,
                   [&requirements = values.world.corpus.requirements](storage::RecordId record) {
                     return to_word(requirements.content(record));
                   });
    parameters[variable] = {contents};
  });
  return {tuples.size, parameters, scratch.take<const Word*>(ir::max_variables)};
}

Frame Evaluator::frame_of(ir::Operands arguments, std::size_t slots, const Frame& caller,
                          Lanes lanes) {
  auto* parameters = scratch.take<Vector>(arguments.size());
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    parameters[i] = arguments[i] != nullptr ? evaluate(*arguments[i], caller, lanes) : Vector();
  }

  Frame frame{lanes.size(), parameters, scratch.take<const Word*>(slots), nullptr, caller.depth};
  if (caller.steps_left != nullptr) {
    auto** steps_left = scratch.take<std::int64_t*>(lanes.size());
    std::ranges::transform(lanes, steps_left, [&](Lane lane) { return caller.steps_left[lane]; });
    frame.steps_left = steps_left;
  }
  return frame;
}

void Evaluator::forget() {
  closed_searches_.clear();
  budget.forget_runaways();
  values.forget_links();
  builtins_.forget();
  loop_join_.forget();
}

Vector Evaluator::variable(const Vector& all, const Frame& frame, Lanes lanes) {
  if (lanes.size() == frame.width) {
    return all;
  }

  Result result(scratch, lanes.size());
  std::ranges::transform(lanes, result.words,
                         [words = all.words](Lane lane) { return words[lane]; });
  if (all.faults != nullptr) {
    for (std::size_t i = 0; i < lanes.size(); ++i) {
      result.fault(i) = all.faults[lanes[i]];
    }
  }
  return result.vector();
}

Vector Evaluator::uniform(Word word, std::size_t size) {
  Word* words = scratch.take<Word>(size);
  simd::fill(words, size, word);
  return {words};
}

Vector Evaluator::failure(Fault fault, std::size_t size) {
  auto* faults = scratch.take<Fault>(size);
  std::fill_n(faults, size, fault);
  return {uniform(0, size).words, faults};
}

Vector Evaluator::evaluate_bytes(const Expr& expr, const Frame& frame, Lanes lanes) {
  if (!can_be_transient(expr)) {
    return evaluate(expr, frame, lanes);
  }
  Result result(scratch, lanes.size());
  operate(expr, frame, lanes, result, &scratch);
  return result.vector();
}

Vector Evaluator::operation(const Expr& expr, const Frame& frame, Lanes lanes) {
  Result result(scratch, lanes.size());
  const Scratch::Scope scope(scratch);
  operate(expr, frame, lanes, result, nullptr);
  return result.vector();
}

void Evaluator::operate(const Expr& expr, const Frame& frame, Lanes lanes, Result& result,
                        Scratch* transients) {
  const bool compares_words = expr.is(Op::similarity) && words_in_set(expr[0]) != nullptr &&
                              words_in_set(expr[1]) != nullptr;
  const bool takes_bytes = compares_words || takes_transients(expr);
  const std::span operands(scratch.take<Vector>(expr.operands.size()), expr.operands.size());
  for (std::size_t i = 0; i < operands.size(); ++i) {
    const Expr& operand = compares_words ? expr[i][0][0] : expr[i];
    operands[i] =
        takes_bytes ? evaluate_bytes(operand, frame, lanes) : evaluate(operand, frame, lanes);
    result.absorb(operands[i]);
  }

  if (compares_words) {
    compare_word_sets(expr, operands.first<2>(), values, result);
    return;
  }
  if (!expr.is(Op::builtin)) {
    apply_kernel(expr, operands, values, result, transients);
    return;
  }

  const std::span words(scratch.take<Word>(operands.size()), operands.size());
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    std::ranges::transform(operands, words.begin(),
                           [i](const Vector& each) { return each.words[i]; });
    const ir::Outcome outcome =
        result.has_faults() && result.fault(i) ? ir::Outcome() : builtins_.apply(expr, words);
    result.words[i] = outcome.word;
    if (outcome.fault != FaultKind::none) {
      result.raise(i, {outcome.fault, expr.site});
    }
  }
}

Vector Evaluator::unless_false(const Expr& condition, const Frame& frame, Lanes lanes) {
  Word* words = scratch.take<Word>(lanes.size());
  const Vector holds = evaluate(condition, frame, lanes);
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    words[i] = ir::from_bool(holds.words[i] != 0 || holds.fault(i));
  }
  return {words};
}

Vector Evaluator::connective(bool decisive, ir::Operands operands, const Frame& frame,
                             Lanes lanes) {
  Result result(scratch, lanes.size());
  simd::fill(result.words, lanes.size(), ir::from_bool(!decisive));

  const Scratch::Scope scope(scratch);
  Subset open(scratch, lanes);
  for (std::size_t next = 0; next < operands.size() && open.size > 0; ++next) {
    const Scratch::Scope operand_scope(scratch);
    const Vector operand = evaluate(*operands[next], frame, open.lanes());
    if (operand.faults != nullptr || result.has_faults()) {
      open.keep_if([&](std::size_t i) {
        return !combine_operand(result, open.position_at[i], decisive, operand, i);
      });
    } else if (!decisive && open.size == lanes.size() && !simd::any_set(operand.words, open.size)) {
      simd::fill(result.words, std::exchange(open.size, 0), 0);
    } else {
      result.scatter(open.positions(), operand);
      open.keep_if([&](std::size_t i) { return operand.words[i] != ir::from_bool(decisive); });
    }
  }
  return result.vector();
}

Vector Evaluator::choice(const Expr& expr, const Frame& frame, Lanes lanes) {
  Result result(scratch, lanes.size());
  std::fill_n(result.words, lanes.size(), 0);

  const Scratch::Scope scope(scratch);
  const Vector condition = evaluate(expr[0], frame, lanes);
  result.absorb(condition);
  for (const bool outcome : {true, false}) {
    Subset chosen(scratch, lanes);
    chosen.keep_if([&](std::size_t i) {
      return condition.words[i] == ir::from_bool(outcome) && !condition.fault(i);
    });
    if (chosen.size > 0) {
      result.scatter(chosen.positions(), evaluate(expr[outcome ? 1 : 2], frame, chosen.lanes()));
    }
  }
  return result.vector();
}

Passes Evaluator::passes_of(const Expr& loop, const Frame& frame, Lanes lanes, Result& result) {
  // Where steps are counted, leaving out a pass would show.
  const bool may_prune = frame.steps_left == nullptr || !loop[1].metered;
  const Domain over = loop_join_.domain_of(*this, loop, frame, lanes, may_prune);
  result.absorb(over.first);
  result.absorb(over.second);
  return {scratch, values, over, frame, lanes, loop.immediate};
}

Vector Evaluator::loop(const Expr& expr, const Frame& frame, Lanes lanes) {
  Result result(scratch, lanes.size());
  simd::fill(result.words, lanes.size(), ir::from_bool(expr.is(Op::for_all)));
  const Scratch::Scope scope(scratch);

  Passes passes = passes_of(expr, frame, lanes, result);
  const bool spends_steps = frame.steps_left != nullptr && expr[1].metered;
  if (spends_steps && expr[0].type->is_collection() && !expr[0].type->is(ir::TypeKind::list)) {
    passes.order_by_content();
  }

  Frame inner = frame;
  const std::optional<StepCounter> counter =
      expr.is_counting_loop() ? std::optional<StepCounter>(std::in_place, scratch, inner, lanes)
                              : std::nullopt;
  Gathering gathering(expr, result);
  constexpr std::size_t few_lanes = 16;
  const bool may_run_passes_as_lanes =
      lanes.size() <= few_lanes && !spends_steps && !expr.is_search() && !expr[0].is(Op::range);
  if (may_run_passes_as_lanes) {
    for (Lane position = 0; position < lanes.size(); ++position) {
      if (passes.passes_left(position) > few_lanes) {
        run_passes_as_lanes(expr, frame, lanes[position], position, passes.take_members(position),
                            result, gathering);
      }
    }
  }
  for (Subset& active = passes.active(); passes.next();) {
    if (counter) {
      active.keep_if([&](std::size_t i) { return counter->charge(active.lane_at[i], 1); });
      budget.charge_steps(active.size);
    } else if (!expr.is_search()) {
      budget.charge_pass(active.size);
    } else {
      budget.throw_if_cancelled();
    }

    const Scratch::Scope pass_scope(scratch);
    const Vector body = pass(expr[1], inner, active.lanes());
    if (expr.is_quantifier()) {
      combine_pass(expr.is(Op::for_any), body, passes, result);
    } else {
      gathering.add(active, frame.locals[expr.immediate], body);
    }
  }

  if (counter) {
    counter->finish(result, expr.site);
  }
  gathering.finish(values);
  return result.vector();
}

/// Evaluates a loop's body once. Of the values that this computes, only the result is kept.
Vector Evaluator::pass(const Expr& body, const Frame& frame, Lanes lanes) {
  constexpr std::size_t few_bytes = std::size_t{1} << 14U;
  Values::Scope computed(values);
  Vector value = evaluate(body, frame, lanes);
  if (body.type->is_pooled() && computed.bytes() > few_bytes && body.loop_depth > 0) {
    const std::span words(scratch.take<Word>(lanes.size()), lanes.size());
    std::copy_n(value.words, lanes.size(), words.begin());
    computed.compact(*body.type, words);
    value.words = words.data();
  }
  if (body.type->is_pooled()) {
    computed.keep();
  }
  return value;
}

/// Gives each pass of one lane a lane of its own. A quantifier starts with few, as it may end
/// early.
void Evaluator::run_passes_as_lanes(const Expr& loop, const Frame& frame, Lane lane, Lane position,
                                    std::span<const Word> members, Result& result,
                                    Gathering& gathering) {
  const Expr& body = loop[1];
  const Word decisive = ir::from_bool(loop.is(Op::for_any));
  std::size_t width = loop.is_quantifier() ? 8 : scheduler::batch_size;
  for (; !members.empty() && (!loop.is_quantifier() || result.words[position] != decisive);
       members = members.subspan(width)) {
    width = std::min({2 * width, scheduler::batch_size, members.size()});
    budget.charge_pass(width);
    const Scratch::Scope scope(scratch);
    auto* parameters = scratch.take<Vector>(std::bit_width(body.parameters));
    scheduler::for_each_variable(body.parameters, [&](std::uint32_t i) {
      const Vector& all = frame.parameters[i];
      parameters[i] =
          all.fault(lane) ? failure(all.fault(lane), width) : uniform(all.words[lane], width);
    });
    auto** locals = scratch.take<const Word*>(loop.slots);
    scheduler::for_each_variable(body.locals, [&](std::uint32_t slot) {
      locals[slot] =
          slot == loop.immediate ? nullptr : uniform(frame.locals[slot][lane], width).words;
    });
    locals[loop.immediate] = members.data();

    const Subset all(scratch, first_lanes(width));
    std::fill_n(all.position_at, width, position);
    const Vector value = pass(body, {width, parameters, locals, nullptr, frame.depth}, all.lanes());
    if (loop.is_quantifier()) {
      for (std::size_t i = 0; i < width; ++i) {
        combine_operand(result, position, decisive != 0, value, i);
      }
    }
    if (!loop.is_quantifier()) {
      gathering.add(all, members.data(), value);
    }
  }
}

Vector Evaluator::repeat(const Expr& expr, const Frame& frame, Lanes lanes) {
  Result result(scratch, lanes.size());
  const Scratch::Scope scope(scratch);
  Values::Scope computed(values);
  result.scatter(first_lanes(lanes.size()), evaluate(expr[0], frame, lanes));

  Frame inner = frame;
  const StepCounter counter(scratch, inner, lanes);
  Word* states = scratch.take<Word>(frame.width);
  const Assignment<const Word*> binding(frame.locals[expr.immediate], states);
  const auto goes_on = [&](std::size_t position) {
    states[lanes[position]] = result.words[position];
    return !result.vector().fault(position) && values.words(result.words[position])[0] != 0 &&
           counter.charge(lanes[position], 1);
  };

  std::size_t bytes_in_use = 0;
  for (Subset active(scratch, lanes); active.size > 0;) {
    budget.throw_if_cancelled();
    constexpr std::size_t few_bytes = std::size_t{1} << 20U;
    if (computed.bytes() > few_bytes + 4 * bytes_in_use) {
      computed.compact(*expr.type, {result.words, result.size});
      bytes_in_use = computed.bytes();
    }
    active.keep_if([&](std::size_t i) { return goes_on(active.position_at[i]); });
    const Scratch::Scope pass_scope(scratch);
    if (active.size > 0) {
      result.scatter(active.positions(), evaluate(expr[1], inner, active.lanes()));
    }
  }

  counter.finish(result, expr.site);
  computed.keep();
  return result.vector();
}

/// A loop that reads no variable has the same value for all tuples, so that value is remembered.
Vector Evaluator::closed_search(const Expr& expr, const Frame& frame, Lanes lanes) {
  if (lanes.empty() || (frame.steps_left != nullptr && expr.metered)) {
    return loop(expr, frame, lanes);
  }

  auto known = closed_searches_.find(&expr);
  if (known == closed_searches_.end() || expr.type->is_pooled()) {
    const Vector value = loop(expr, frame, lanes.first(1));
    if (value.fault(0) && budget.may_skip()) {
      return failure(value.fault(0), lanes.size());  // which may be no more than a guess
    }
    known =
        closed_searches_.insert_or_assign(&expr, std::pair(value.words[0], value.fault(0))).first;
  }
  const auto [word, fault] = known->second;
  return fault ? failure(fault, lanes.size()) : uniform(word, lanes.size());
}

Vector Evaluator::call(const Expr& expr, const Frame& frame, Lanes lanes) {
  Result result(scratch, lanes.size());
  const Scratch::Scope scope(scratch);

  const Expr& body = *expr.callee->body;
  Frame callee = frame_of(expr.operands, body.slots, frame, lanes);
  if (expr.callee->recursive) {
    recursive_call(expr, callee, result);
  } else {
    const Lanes all = first_lanes(lanes.size());
    result.scatter(all, evaluate(body, callee, all));
  }
  return result.vector();
}

void Evaluator::recursive_call(const Expr& expr, Frame& callee, Result& result) {
  const Lanes all = first_lanes(callee.width);
  callee.depth += expr.immediate;
  if (callee.depth > ir::max_recursion_depth) {
    result.scatter(all, failure({FaultKind::recursion_too_deep, expr.site}, all.size()));
    return;
  }

  const StepCounter counter(scratch, callee, all);
  Subset live(scratch, all);
  live.keep_if([&](std::size_t i) { return counter.charge(all[i], ir::steps_per_call); });
  budget.charge_steps(live.size * ir::steps_per_call);
  if (live.size > 1 && values.computed_bytes() > ir::max_computed_bytes) {
    call_lanes_in_turn(*expr.callee->body, callee, live.lanes(), result);
  } else if (live.size > 0) {
    result.scatter(live.lanes(), evaluate(*expr.callee->body, callee, live.lanes()));
  }
  counter.finish(result, expr.site);
}

/// A recursion that builds large values would hold them for all its lanes at once.
void Evaluator::call_lanes_in_turn(const Expr& body, const Frame& callee, Lanes lanes,
                                   Result& result) {
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    const Scratch::Scope scope(scratch);
    Values::Scope computed(values);
    Vector value = evaluate(body, callee, lanes.subspan(i, 1));
    if (value.fault(0)) {
      value = failure(value.fault(0), 1);
    } else if (body.type->is_pooled()) {
      computed.keep();
    }
    result.scatter(lanes.subspan(i, 1), value);
  }
}

}  // namespace crosscheck::engine
