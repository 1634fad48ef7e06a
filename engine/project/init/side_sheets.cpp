#include "engine/project/init/side_sheets.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "engine/project/init/roles.h"
#include "ir/base/utf8.h"
#include "storage/readers/headers.h"

namespace crosscheck::engine {
namespace {

using storage::Role;

bool has_side_name(const Group& group) {
  const std::string name = '_' + storage::folded(group.first_sheet->name) + '_';
  return group.first_document->format != "reqif" &&
         has_any(name,
                 {"history_", "historie_", "_revisions_", "_changelog_", "_change_log_", "_glossar",
                  "_abbreviations_", "_legend", "_cover_sheet_", "_cover_page_", "_deckblatt_"});
}

/// Null if it does seem to hold requirements.
const char* doubt_about(const Group& group, const Roles& roles, const DataSource& given) {
  const bool has_named_id =
      roles.id != nullptr && (given.columns.contains("id") || roles.id->name == "#" ||
                              storage::sense_of(roles.id->name).role == Role::id);
  const bool has_sentences = !roles.texts.empty() && roles.texts.front()->words_per_cell() >= 4;
  if (has_side_name(group) && (!has_named_id || !storage::is_surely_id(roles.id->name))) {
    return "its name says that it holds something else";
  }
  if (has_named_id || (group.has_keys() && (group.is_named || !roles.texts.empty()))) {
    return nullptr;
  }
  const auto is_id = [](const storage::Datum* cell) { return storage::has_digit(cell->text); };
  const bool is_table = group.first_sheet->header_line != 0;
  return is_table && has_sentences && roles.id != nullptr &&
                 std::ranges::all_of(roles.id->cells, is_id)
             ? nullptr
             : "no column is named like an ID";
}

/// Such as a matrix of which test covers which requirement.
bool repeats_ids(const Roles& roles, const Ids& described) {
  return roles.id != nullptr && roles.texts.empty() && !roles.id->cells.empty() &&
         std::ranges::all_of(roles.id->cells, [&](const storage::Datum* cell) {
           return described.contains(cell->shown());
         });
}

}  // namespace

std::string drop_side_sheets(std::vector<Group>& groups, const DataSource& given) {
  std::vector<Roles> roles(groups.size());
  std::vector<const char*> doubts;
  std::set<const storage::Document*> with_requirements;
  Ids described;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    roles[i].id = guess_id(groups[i], given);
    roles[i].texts = guess_texts(groups[i], roles[i].id, given);
    if (doubts.emplace_back(doubt_about(groups[i], roles[i], given)) != nullptr) {
      continue;
    }
    with_requirements.insert(groups[i].first_document);
    if (groups.size() > 1 && roles[i].id != nullptr && !roles[i].texts.empty()) {
      groups[i].add_values(roles[i].id, described);
    }
  }

  std::string said;
  std::vector<Group> kept;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const Group& group = groups[i];
    const bool is_beside = group.is_named ? group.first_document->sheets.size() > 1 &&
                                                with_requirements.contains(group.first_document)
                                          : !with_requirements.empty();
    const char* doubt = repeats_ids(roles[i], described) ? "it only repeats IDs" : doubts[i];
    if (is_beside && doubt != nullptr) {
      said += fmt::format("{}: left out, as {}\n\n", ir::printable(group.title), doubt);
    } else {
      kept.push_back(std::move(groups[i]));
    }
  }
  groups = std::move(kept);
  return said;
}

}  // namespace crosscheck::engine
