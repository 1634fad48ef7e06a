// Lowers the operators that read strings as text. operators.cpp lists them.
#pragma once

#include "ir/languages/rules/lower/operator_use.h"

namespace crosscheck::ir::rules {

const Expr* substring(const Use& use);
const Expr* find(const Use& use);
const Expr* word_relation(const Use& use);
const Expr* text_to_text(const Use& use);
const Expr* words(const Use& use);
const Expr* join(const Use& use);
const Expr* similarity(const Use& use);
const Expr* search_text(const Use& use);
const Expr* replace(const Use& use);

}  // namespace crosscheck::ir::rules
