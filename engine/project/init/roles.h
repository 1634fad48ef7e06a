// Guesses which columns hold a group's IDs, texts and links, by their names and by what is in them.
#pragma once

#include <string_view>
#include <vector>

#include "engine/project/init/survey.h"

namespace crosscheck::engine {

struct Roles {
  const ColumnSurvey* id = nullptr;  ///< Null if the records' keys or numbers are their IDs.
  std::vector<const ColumnSurvey*> other_ids;  ///< By which links name the records too.
  std::vector<const ColumnSurvey*> texts;
  std::vector<const ColumnSurvey*> links;
};

/// Those of `given` are taken if the group has them.
const ColumnSurvey* guess_id(const Group& group, const DataSource& given);
std::vector<const ColumnSurvey*> guess_texts(const Group& group, const ColumnSurvey* id,
                                             const DataSource& given);

/// Where `guessed` holds the IDs of other groups, it is a link, and an ID column before it is the
/// ID.
const ColumnSurvey* own_id(const Group& group, const ColumnSurvey* guessed, const Ids& of_others);

/// `ids` are those of all groups.
std::vector<const ColumnSurvey*> guess_links(const Group& group, const Roles& roles,
                                             const Ids& ids);

/// Columns such as Jira's "Issue id", which the links of `roles` name in place of `ids`.
std::vector<const ColumnSurvey*> guess_other_ids(const Group& group, const Roles& roles,
                                                 const Ids& ids);

/// Without the rows of a table that have no ID, or a section's title in its place.
std::size_t count_requirements(const Group& group, const Roles& roles);

struct LinkCount {
  std::size_t all = 0;
  std::size_t resolved = 0;
  std::size_t like_ids = 0;
  std::size_t mere_words = 0;  ///< Among those, such as "Inspection".
};

LinkCount count_links(const ColumnSurvey& column, const Ids& ids);

}  // namespace crosscheck::engine
