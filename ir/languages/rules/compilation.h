// A program in the making, to which every front end adds its functions.
#pragma once

#include <deque>
#include <span>
#include <string>
#include <vector>

#include "ir/languages/rules/declare/declare_functions.h"
#include "ir/languages/rules/lower/builder.h"

namespace crosscheck::ir::rules {

class Compilation {
 public:
  /// `read` gives the files that sources name.
  Compilation(Program& of, const SourceReader& read);

  /// Files of the rule language that see one another's functions, and no others.
  struct Unit {
    Syntax syntax;
    Declarations declarations;
  };

  /// Adds their types, functions and rules. The rules still lack their annotations.
  const Unit& add_unit(std::span<const std::uint32_t> sources);

  /// As a unit of its own, whose rules are not checked.
  const Unit& add_library(std::uint32_t source);

  std::uint32_t add_source(Source source);

  /// The path that a name stands for in the file of `place`.
  std::string beside(Span place, const std::string& name) const;

  /// Each file is read once. Throws Abandoned, with an error at `place`.
  std::uint32_t open(const std::string& path, Span place);
  bool can_open(const std::string& path);

  /// Throws Abandoned if a rule has this name.
  void require_new_rule(const std::string& name, Span place);

  /// A function can be called before it is defined.
  Function& declare(std::string name, std::vector<Parameter> parameters, const Type& result,
                    Span span);

  /// Throws an InputError once all the bodies together are too large.
  void define(const Function& function, const Expr* body);

  /// Links the calls. Throws an InputError with all the errors.
  void finish();

 private:
  void lower_message(RuleSignature& signature, const Declarations& declarations);

  std::uint32_t read(const std::string& path);

  const SourceReader& read_;
  std::map<std::string, std::uint32_t> sources_;
  ExprPool pool_;
  std::deque<Unit> units_;
  std::vector<const Expr*> bodies_;  // by the functions' indexes
  std::uint64_t size_ = 0;           // of all the bodies

 public:
  Program& program;
  ErrorLog errors;
  Builder builder;
};

/// Equal for two spellings of one path, without regard to links.
std::string path_key(const std::string& path);

}  // namespace crosscheck::ir::rules
