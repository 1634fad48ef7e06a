// Bytes that are equal for two expressions, even of different programs over one model, only if they
// compute the same. They cover all the functions that are called, and leave out names and places.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "ir/core/program.h"

namespace crosscheck::ir {

class CanonicalForm {
 public:
  explicit CanonicalForm(const Program& program) : program_(program) {}

  void add(std::uint64_t number);
  void add(std::string_view text);

  /// With `has_one_variable`, it does not matter which parameter that is.
  void add(const Expr& expr, bool has_one_variable = false);
  void add(const Model& model);
  void add(const Global& global);

  /// Those that are read, in an order that depends on the bytes alone. The bytes do not say which.
  const std::vector<std::size_t>& globals() const { return globals_; }

  const std::string& bytes() const { return bytes_; }
  bool uses_thesaurus() const { return uses_thesaurus_; }

  /// The site of each operation, in an order that depends on the bytes alone.
  const std::vector<std::uint32_t>& sites() const { return sites_; }

 private:
  void add(const Type& type);
  void walk(const Expr& expr, bool has_one_variable);

  const Program& program_;
  std::string bytes_;
  bool uses_thesaurus_ = false;
  std::vector<std::uint32_t> sites_;
  std::vector<std::size_t> globals_;

  std::map<const Function*, std::size_t> numbers_;
  std::vector<const Function*> unwritten_;
};

}  // namespace crosscheck::ir
