// What is known of a script's variables before it runs.
//
// Every value is written in the script, so a variable has one of a few bindings; more than one only
// after a `set` that the data may skip. An installed module is a variable too.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "ir/core/program.h"
#include "ir/languages/vld/syntax.h"

namespace crosscheck::ir::vld {

using BindingId = std::size_t;
inline constexpr BindingId unbound = 0;

struct Binding {
  Term value{};
  const std::vector<const Function*>* module = nullptr;
};

/// The bindings that each variable may have at some point. One that is not here is unbound.
class Knowledge {
 public:
  using Choices = std::set<BindingId>;

  Choices of(const std::string& name) const;
  void set(const std::string& name, BindingId binding);
  std::vector<std::string> names() const;

  auto operator<=>(const Knowledge&) const = default;

  /// At a point that is reached from either. Nothing stands for a point that is never reached.
  friend std::optional<Knowledge> merge(const std::optional<Knowledge>& a,
                                        const std::optional<Knowledge>& b);

 private:
  std::map<std::string, Choices> choices_;
};

/// Equal values get equal numbers, so that a block that calls itself meets known variables again.
class Bindings {
 public:
  explicit Bindings(ErrorLog& errors) : errors_(errors) {}

  BindingId add(Binding binding);
  const Binding& operator[](BindingId id) const { return all_[id - 1]; }

  /// The term without variables, none of which may have several bindings. Throws Abandoned.
  Term value_of(const Term& term, const Knowledge& known, std::size_t depth = 0);

  /// Counts the terms that have been made, and other work. Throws Abandoned past the limit.
  void charge(Span span, std::size_t work);

 private:
  ErrorLog& errors_;
  std::deque<Binding> all_;
  std::map<std::string, BindingId> ids_;
  std::size_t work_ = 0;
};

/// The first variable in the term that may have several bindings, or null.
const Term* find_undecided(const Term& term, const Knowledge& known);

}  // namespace crosscheck::ir::vld
