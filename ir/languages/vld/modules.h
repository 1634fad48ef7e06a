// The modules, each of which tests one value against a policy.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "ir/languages/vld/emitter.h"

namespace crosscheck::ir::vld {

/// What a module tests.
struct Subject {
  const Expr* value;
  const Expr* field;  ///< Its full path.
  const Expr* root;
};

std::vector<std::string> standard_modules();

/// A statement's result: nil if the condition holds, else the violation "Field `message`".
const Expr* demand(Emitter& emit, const Expr* condition, const Expr* field,
                   const std::string& message, const char* type = "Mismatch");

const Expr* apply_standard_module(Emitter& emit, const std::string& name, const Subject& subject,
                                  const Term& policy);

/// A boolean function of a value and perhaps a policy, neither of which holds records.
bool is_module(const Function& function);

/// The first overload that takes the value decides. If there is none, that is a violation.
const Expr* apply_installed_module(Emitter& emit, std::span<const Function* const> overloads,
                                   const Subject& subject, const Term& policy);

}  // namespace crosscheck::ir::vld
