#include "ir/languages/vld/variables.h"

#include <utility>

#include <fmt/format.h>

#include "ir/base/wording.h"

namespace crosscheck::ir::vld {
namespace {

constexpr std::size_t max_work = 1'000'000;

void append_identity(const Term& term, std::string& out) {
  out += fmt::format("{} {} {} {}:{}", static_cast<int>(term.kind), fmt::ptr(term.block.get()),
                     term.members.size(), term.text.size(), term.text);
  for (const Term& member : term.members) {
    append_identity(member, out);
  }
}

}  // namespace

Knowledge::Choices Knowledge::of(const std::string& name) const {
  const auto found = choices_.find(name);
  return found == choices_.end() ? Choices{unbound} : found->second;
}

void Knowledge::set(const std::string& name, BindingId binding) {
  if (binding == unbound) {
    choices_.erase(name);
  } else {
    choices_[name] = {binding};
  }
}

std::vector<std::string> Knowledge::names() const {
  return names_in(choices_);
}

std::optional<Knowledge> merge(const std::optional<Knowledge>& a,
                               const std::optional<Knowledge>& b) {
  if (!a || !b) {
    return a ? a : b;
  }
  Knowledge merged = *a;
  merged.choices_.insert(b->choices_.begin(), b->choices_.end());
  for (auto& [name, choices] : merged.choices_) {
    choices.merge(a->of(name));
    choices.merge(b->of(name));
  }
  return merged;
}

BindingId Bindings::add(Binding binding) {
  std::string identity = fmt::format("{}", fmt::ptr(binding.module));
  append_identity(binding.value, identity);
  const auto [entry, is_new] = ids_.try_emplace(std::move(identity), all_.size() + 1);
  if (is_new) {
    all_.push_back(std::move(binding));
  }
  return entry->second;
}

Term Bindings::value_of(const Term& term, const Knowledge& known, std::size_t depth) {
  constexpr std::size_t bytes_per_unit = 64;
  charge(term.span, 1 + term.text.size() / bytes_per_unit);
  if (depth > max_depth) {
    errors_.abandon(term.span,
                    fmt::format("with its variables, a value nests more than {} deep", max_depth),
                    "flatten it");
  }
  if (term.kind == Term::Kind::variable) {
    const BindingId id = *known.of(term.text).begin();
    if (id == unbound) {
      errors_.abandon(term.span, fmt::format("the variable '{}' is not set here", term.text),
                      suggest(term.text, known.names(), "the variables here are",
                              "set it first; setting null removes a variable"));
    }
    return value_of((*this)[id].value, known, depth);
  }

  Term value{term.kind, term.span, term.text, {}, term.block};
  for (const Term& member : term.members) {
    value.members.push_back(value_of(member, known, depth + 1));
  }
  return value;
}

void Bindings::charge(Span span, std::size_t work) {
  work_ += work;
  if (work_ > max_work) {
    errors_.abandon(span, "with its variables and files written out, the script is too large",
                    "split it, or use its blocks and values less often");
  }
}

const Term* find_undecided(const Term& term, const Knowledge& known) {
  for (const Term& member : term.members) {
    if (const Term* found = find_undecided(member, known)) {
      return found;
    }
  }
  return term.kind == Term::Kind::variable && known.of(term.text).size() > 1 ? &term : nullptr;
}

}  // namespace crosscheck::ir::vld
