// VLD scripts, on single documents. Part of the public API.
#pragma once

#include <memory>

#include "engine/value.h"

namespace crosscheck {

struct Feedback {
  std::string field;  ///< A path, such as "items.1.id".
  std::string message;
  std::string type;  ///< "Missing", "Mismatch" or "Malformed"; "Set" for a recommendation.

  auto operator<=>(const Feedback&) const = default;
};

/// Each list is in the order of the script, without repeats.
struct Validation {
  std::vector<Feedback> violations;
  std::vector<Feedback> recommendations;
};

class Validator {
 public:
  /// `readable` is as a Project's. Throws InputError.
  explicit Validator(const std::string& script_path, const std::vector<std::string>& readable = {});

  /// Any threads may call it at once. Throws InputError if the script cannot finish, which calls
  /// the document `name`.
  Validation validate(const Value& document, const std::string& name = "document") const;

 private:
  struct Compiled;
  std::shared_ptr<Compiled> compiled_;
};

}  // namespace crosscheck
