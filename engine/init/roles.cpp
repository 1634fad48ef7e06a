#include "engine/init/roles.h"

#include <algorithm>
#include <span>

#include "storage/bind/cell_text.h"
#include "storage/formats/headers.h"

namespace crosscheck::engine {
namespace {

using storage::Datum;
using storage::Role;
using Candidates = std::vector<const ColumnSurvey*>;

const ColumnSurvey* given_column(const Group& group, const DataSource& given, const char* field) {
  const auto named = given.columns.find(field);
  const auto found = std::ranges::find_if(group.columns, [&](const ColumnSurvey& column) {
    return named != given.columns.end() &&
           storage::field_name_for(column.name) == storage::field_name_for(named->second.front());
  });
  return found != group.columns.end() ? &*found : nullptr;
}

bool is_plain(const ColumnSurvey& column) {
  return !column.holds_links && !column.is_repeated &&
         std::ranges::all_of(column.cells, &Datum::is_scalar);
}

/// The likeliest first.
Candidates with_role(const Group& group, Role role) {
  Candidates found;
  for (const ColumnSurvey& column : group.columns) {
    if (is_plain(column) &&
        (storage::sense_of(column.name).role == role || (role == Role::id && column.name == "#"))) {
      found.push_back(&column);
    }
  }
  std::ranges::stable_sort(found, std::greater(), [](const ColumnSurvey* column) {
    return storage::sense_of(column->name).strength;
  });
  return found;
}

/// A record's own key is better than a name that is not unique, or that links into other files
/// miss.
const ColumnSurvey* id_beside_keys(const Group& group) {
  const int least = storage::sense_of("identifier").strength;
  const bool links_across =
      group.source.paths.size() > 1 || group.source.paths.front().find('*') != std::string::npos;
  const bool has_relations = std::ranges::any_of(group.columns, [](const ColumnSurvey& column) {
    return column.holds_links && column.name != "OUTLINE-PARENT";
  });

  for (const ColumnSurvey* column : with_role(group, Role::id)) {
    const bool is_key = column->name == "IDENTIFIER" || column->name == "id";
    if (is_key ||
        (storage::sense_of(column->name).strength >= least && !(links_across && has_relations) &&
         2 * column->cells.size() > group.records.size() &&
         column->distinct() == column->cells.size())) {
      return column;
    }
  }
  return nullptr;
}

bool share_a_row(const ColumnSurvey& a, const ColumnSurvey& b) {
  return std::ranges::any_of(
      a.rows, [&](std::size_t row) { return std::ranges::binary_search(b.rows, row); });
}

bool is_link_column(const ColumnSurvey& column, const Roles& roles, const Ids& ids) {
  if (column.holds_links) {
    return true;
  }
  const LinkCount count = count_links(column, ids);
  if (storage::sense_of(column.name).role == Role::link) {
    return 2 * count.like_ids >= count.all &&
           !std::ranges::any_of(column.cells, [&](const Datum* cell) {
             return cell->text.size() > 1 && storage::parse_boolean(cell->text);
           });
  }

  // Numbers match numeric IDs by chance, and a copy of the IDs links nowhere.
  const bool has_numbers = std::ranges::all_of(column.cells, [](const Datum* cell) {
    return storage::plain_number(cell->text, '.').has_value();
  });
  const bool is_copy =
      roles.id != nullptr && column.rows == roles.id->rows &&
      std::ranges::equal(column.cells, roles.id->cells, {}, &Datum::text, &Datum::text);
  const bool is_key = column.name == "IDENTIFIER";
  return !has_numbers && !is_copy && !is_key && count.resolved > 0 &&
         3 * count.resolved >= 2 * count.all;
}

}  // namespace

const ColumnSurvey* guess_id(const Group& group, const DataSource& given) {
  if (const ColumnSurvey* named = given_column(group, given, "id")) {
    return named;
  }
  if (group.has_keys()) {
    return id_beside_keys(group);
  }

  // Some IDs may be missing or repeated: those are among the defects to find.
  for (const ColumnSurvey* column : with_role(group, Role::id)) {
    if (3 * column->cells.size() >= group.records.size() &&
        2 * column->distinct() >= column->cells.size()) {
      return column;
    }
  }
  const auto unique = std::ranges::find_if(group.columns, [&](const ColumnSurvey& column) {
    const bool has_digits = std::ranges::all_of(column.cells, [](const Datum* cell) {
      return cell->text.find_first_of("0123456789") != std::string::npos;
    });
    return is_plain(column) && storage::sense_of(column.name).role != Role::link &&
           column.words_per_cell() <= 2 &&
           (has_digits || (&column == group.columns.data() && column.words_per_cell() == 1)) &&
           5 * column.distinct() >= 4 * group.records.size();
  });
  return unique != group.columns.end() ? &*unique : nullptr;
}

Candidates guess_texts(const Group& group, const ColumnSurvey* id, const DataSource& given) {
  if (const ColumnSurvey* named = given_column(group, given, "text")) {
    return {named};
  }

  Candidates named = with_role(group, Role::text);
  std::erase(named, id);
  const auto is_full = [&](const ColumnSurvey* column) {
    return 4 * column->cells.size() >= group.records.size();
  };
  std::ranges::stable_partition(named, [&](const ColumnSurvey* column) {
    return is_full(column) && column->words_per_cell() >= 3;
  });

  const Candidates titles = with_role(group, Role::title);
  if (!named.empty() && (is_full(named.front()) || titles.empty())) {
    // Types of records may each have an attribute of their own for it.
    Candidates texts{named.front()};
    for (const ColumnSurvey* other : named) {
      if (group.has_keys() && !other->cells.empty() &&
          std::ranges::none_of(
              texts, [&](const ColumnSurvey* text) { return share_a_row(*text, *other); })) {
        texts.push_back(other);
      }
    }
    return texts;
  }

  const auto size = [&](const ColumnSurvey& column) {
    return &column != id && is_plain(column) &&
                   !(group.has_keys() && column.name == "SPECIFICATION")
               ? (column.words_per_cell() - 1) * static_cast<double>(column.distinct())
               : 0;
  };
  const auto longest = std::ranges::max_element(group.columns, {}, size);
  return longest != group.columns.end() && size(*longest) > 0 ? Candidates{&*longest}
                                                              : Candidates();
}

Candidates guess_links(const Group& group, const Roles& roles, const Ids& ids) {
  Candidates links;
  for (const ColumnSurvey& column : group.columns) {
    if (&column != roles.id && std::ranges::count(roles.texts, &column) == 0 &&
        is_link_column(column, roles, ids)) {
      links.push_back(&column);
    }
  }
  return links;
}

LinkCount count_links(const ColumnSurvey& column, const Ids& ids) {
  LinkCount count;
  const auto is_id = [&](std::string_view text) { return ids.contains(text); };
  for (const Datum* cell : column.cells) {
    for (const Datum& member :
         cell->is(Datum::Kind::list) ? std::span(cell->children) : std::span(cell, 1)) {
      count.all += member.is_scalar() ? 0 : 1;
      for (const std::string_view link : storage::split_links(member.shown(), "", is_id)) {
        const bool is_known = is_id(link) || member.is(Datum::Kind::reference);
        ++count.all;
        count.resolved += is_known ? 1 : 0;
        count.like_ids += is_known || (std::ranges::count(link, ' ') < 2 &&
                                       link.find("://") == std::string_view::npos)
                              ? 1
                              : 0;
      }
    }
  }
  return count;
}

}  // namespace crosscheck::engine
