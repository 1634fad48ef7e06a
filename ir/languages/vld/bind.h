// The front end of validator scripts: what each is a check of.
#pragma once

#include <span>

#include "ir/languages/vld/files.h"

namespace crosscheck::ir::vld {

/// Each script becomes a rule for its violations, named after its file, and if it can have
/// recommendations a second one for those. Without a requirement type, it becomes none.
void add_rules(rules::Compilation& compilation, Files& files,
               std::span<const std::uint32_t> scripts);

/// Adds the function that `compile_validator` describes.
void add_document_check(rules::Compilation& compilation, Files& files, std::uint32_t script);

}  // namespace crosscheck::ir::vld
