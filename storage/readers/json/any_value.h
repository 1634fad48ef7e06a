// JSON as values of the type `any`.
#pragma once

#include <memory>
#include <string>

#include "ir/source/source.h"

namespace crosscheck::storage::json {

/// One thread uses it.
class AnyParser {
 public:
  AnyParser();
  ~AnyParser();

  /// The bytes of the one value in the text from `begin` to `end`. Throws InputError.
  std::string parse(const ir::SourceView& source, std::size_t begin, std::size_t end);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace crosscheck::storage::json
