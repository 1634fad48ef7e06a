// A matcher's rules, compiled and indexed, and what they say of a batch of facts.
#pragma once

#include <atomic>
#include <map>
#include <optional>

#include "engine/match/condition_index.h"
#include "engine/matcher.h"

namespace crosscheck::engine {

class RuleBook {
 public:
  explicit RuleBook(Matcher::Options options) : options_(options) {}

  // As those of Matcher. `origin` is what errors call the condition's text.
  void add_function(const std::string& name, Matcher::Function function);
  void add(Matcher::Rule rule, std::string origin);
  bool remove(const std::string& name);
  std::vector<Diagnostic> skipped() const;
  std::uint64_t evaluated() const { return evaluated_; }

  /// Must follow any change, before `judge`.
  void prepare();

  struct Verdicts {
    std::vector<Matcher::Matches> matches;  ///< For each fact before the first with an error.
    std::optional<Diagnostic> error;
  };

  /// At most a batch of objects, as `any` values. Any threads may call it. Throws InputError for a
  /// fact that is too large, which it calls `source`.
  Verdicts judge(std::span<const std::string_view> facts, const std::string& source);

 private:
  struct Entry {
    Matcher::Rule rule;
    std::string origin;
    const ir::Expr* condition = nullptr;  // null for one that is wrong
    std::optional<Diagnostic> problem{};
  };

  void compile(Entry& entry);

  Matcher::Options options_;
  std::unique_ptr<ir::Program> program_ = std::make_unique<ir::Program>();
  std::map<std::string, Entry> entries_;
  std::atomic<std::uint64_t> evaluated_ = 0;

  // Made by `prepare`.
  std::vector<const Entry*> sound_;
  std::optional<Calculator> calculator_;
  std::optional<ConditionIndex> index_;
};

}  // namespace crosscheck::engine
