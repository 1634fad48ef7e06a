// The syntax tree of a validator script.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ir/core/any/any.h"
#include "ir/source/source.h"

namespace crosscheck::ir::vld {

/// Blocks inside one another, also through variables and files; and likewise arrays and maps.
inline constexpr std::size_t max_depth = 200;

struct Statement;
using Block = std::vector<Statement>;

/// Without variables, a term is a value. Unlike an `any`, it keeps its places and a map's order.
struct Term {
  enum class Kind : std::uint8_t { scalar, array, map, block, variable };

  Kind kind = Kind::scalar;
  Span span{};
  std::string text{};  ///< A scalar's bytes as an `any`; a variable's name, with its sigil.
  std::vector<Term> members{};  ///< Of a map, keys and values in turn.
  std::shared_ptr<const Block> block{};

  bool is(Any::Kind scalar) const { return kind == Kind::scalar && Any(text).is(scalar); }
  bool is_number() const { return kind == Kind::scalar && Any(text).is_number(); }
  std::string string() const { return text.substr(1); }

  /// Whether a variable with this sigil can hold it.
  bool fits(char sigil) const;

  /// Of a map, the last value of this key. Null if there is none, or if this is no map.
  const Term* find(std::string_view key) const;

  std::string as_any() const;

  /// As it stands in a message, in the manner of PHP.
  std::string printed() const;
};

enum class Verb : std::uint8_t { for_paths, eval, include, install, is, is_not, run, select, set };

struct Statement {
  Verb verb = Verb::eval;
  Span span{};                  ///< Of its first word.
  std::vector<Term> arguments;  ///< All that its verb takes, with null for those left out.
  std::optional<Term> body{};
};

/// Fails unless the variable can hold the value.
void require_fit(ErrorLog& errors, const Term& variable, const Term& value);

}  // namespace crosscheck::ir::vld
