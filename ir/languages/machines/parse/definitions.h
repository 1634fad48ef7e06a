// Gathers the DEFINITIONS of a machine, which it may use before they stand.
#pragma once

#include <deque>

#include "ir/languages/machines/parse/parser.h"
#include "ir/languages/rules/compilation.h"

namespace crosscheck::ir::machines {

/// Whether it starts a clause of a machine, be that supported or not.
bool is_clause(const Token& token);

class DefinitionReader {
 public:
  explicit DefinitionReader(rules::Compilation& compilation) : compilation_(compilation) {}

  /// Takes in a source's definitions and those of the files that it names. Returns its other
  /// tokens. Throws Abandoned.
  std::vector<Token> read(std::uint32_t source);

  Definitions definitions;

 private:
  void read_clause(std::span<const Token> tokens);
  void read_file(const Token& name);
  void read_definition(std::span<const Token> tokens);

  rules::Compilation& compilation_;
  std::deque<std::vector<Token>> tokens_;
  std::set<std::uint32_t> sources_;
};

}  // namespace crosscheck::ir::machines
