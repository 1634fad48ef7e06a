// The engine's findings as the public API shows them. Each function overwrites `finding`.
#pragma once

#include <optional>

#include "engine/check/findings/finding_list.h"
#include "engine/report.h"
#include "ir/core/program.h"
#include "storage/load/integrity.h"

namespace crosscheck::engine {

/// `program` is the one whose sites the list's faults name.
void describe(const storage::Corpus& corpus, const ir::Program& program, const FindingList& list,
              std::size_t index, Finding& finding);
void describe(const storage::Corpus& corpus, const storage::DanglingLink& link, Finding& finding);
void describe(const storage::Corpus& corpus, const storage::DuplicateId& duplicate,
              Finding& finding);

/// A removed record has no place.
std::optional<RecordInfo> info_of(const storage::Corpus& corpus, storage::RowId row);

}  // namespace crosscheck::engine
