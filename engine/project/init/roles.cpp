#include "engine/project/init/roles.h"

#include <algorithm>
#include <mutex>
#include <span>

#include "storage/readers/bind/cell_text.h"
#include "storage/readers/bind/id_shape.h"
#include "storage/readers/headers.h"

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
    // A stray list among texts is for loading to point at.
    const bool has_texts = role == Role::text && !column.holds_links && !column.is_repeated &&
                           std::ranges::any_of(column.cells, &Datum::is_scalar);
    if ((is_plain(column) || has_texts) &&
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
  const bool links_across =
      group.source.paths.size() > 1 || group.source.paths.front().find('*') != std::string::npos;
  const bool has_relations = std::ranges::any_of(group.columns, [](const ColumnSurvey& column) {
    return column.holds_links && column.name != "OUTLINE-PARENT";
  });

  for (const ColumnSurvey* column : with_role(group, Role::id)) {
    const bool is_key = column->name == "IDENTIFIER" || column->name == "id";
    if (is_key || (storage::is_surely_id(column->name) && !(links_across && has_relations) &&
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

bool is_mere_word(std::string_view text) {
  const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
  return text == "Y" || text == "N" ||
         (!storage::has_digit(text) && text.find_first_of("_-") == std::string_view::npos &&
          std::ranges::any_of(text, is_small));
}

void count_link(std::string_view link, bool is_known, LinkCount& count) {
  const bool is_like_id = std::ranges::count(link, ' ') < 2 && !has_any(link, {"://", "="});
  ++count.all;
  count.resolved += is_known ? 1 : 0;
  count.like_ids += is_known || is_like_id ? 1 : 0;
  count.mere_words += !is_known && is_like_id && is_mere_word(link) ? 1 : 0;
}

/// For want of a telling name: the column with the most words, or else a title.
const ColumnSurvey* wordiest(const Group& group, const ColumnSurvey* id, const Candidates& titles) {
  const auto size = [&](const ColumnSurvey& column) {
    const bool is_remark =
        !titles.empty() && has_any(storage::folded(column.name),
                                   {"rationale", "comment", "note", "remark", "kommentar"});
    return &column != id && is_plain(column) && !is_remark &&
                   storage::sense_of(column.name).role != Role::link &&
                   !(group.has_keys() && column.name == "SPECIFICATION")
               ? (column.words_per_cell() - 1) * static_cast<double>(column.distinct())
               : 0;
  };
  const auto longest = std::ranges::max_element(group.columns, {}, size);
  if (longest != group.columns.end() && size(*longest) > 0) {
    return &*longest;
  }
  return titles.empty() ? nullptr : titles.front();
}

bool is_link_column(const ColumnSurvey& column, const Roles& roles, const Ids& ids) {
  if (column.holds_links) {
    return true;
  }
  if (column.name == "parent_need") {
    return false;  // sphinx-needs derives it from parent_needs
  }

  const LinkCount count = count_links(column, ids);
  if (storage::sense_of(column.name).role == Role::link) {
    // "Verified by" may as well hold a method, and "Derived" a yes or no.
    const bool has_flags = std::ranges::any_of(column.cells, [&](const Datum* cell) {
      return cell->text.size() > 1 && storage::parse_boolean(cell->text) &&
             !ids.contains(cell->text);
    });
    const std::string name = storage::folded(column.name);
    const bool is_doubtful =
        name == "derived" || column.name.find('.') != std::string::npos ||
        has_any(name, {"verified", "traceability", "type", "kind", "role", "status", "name"});
    const std::size_t doubted = is_doubtful && count.resolved == 0 ? count.mere_words : 0;
    return !has_flags && 2 * (count.like_ids - doubted) >= count.all;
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
         (3 * count.resolved >= 2 * count.all ||
          (2 * count.resolved >= count.all && count.like_ids == count.all &&
           count.mere_words == 0));
}

/// Counts the rows that have a text, or an ID like those of the rows with one.
class RowCount {
 public:
  void add(std::string_view id, bool has_text) {
    if (has_text) {
      shape_.add(id);
      ++with_text_;
    } else {
      doubtful_.emplace_back(id);
    }
  }

  bool has_doubts() const { return !doubtful_.empty(); }

  std::size_t total() const {
    return with_text_ +
           std::ranges::count_if(doubtful_, [&](const std::string& id) { return shape_.fits(id); });
  }

 private:
  storage::IdShape shape_;
  std::size_t with_text_ = 0;
  std::vector<std::string> doubtful_;
};

}  // namespace

const ColumnSurvey* guess_id(const Group& group, const DataSource& given) {
  if (const ColumnSurvey* named = given_column(group, given, "id")) {
    return named;
  }
  if (group.has_keys() || group.columns.empty()) {
    return id_beside_keys(group);
  }

  // In a table of tests, "Requirement ID" is a link.
  if (const ColumnSurvey& first = group.columns.front();
      storage::folded(first.name).starts_with("test") &&
      storage::sense_of(first.name).role == Role::id && is_plain(first)) {
    return &first;
  }

  // Some IDs may be missing or repeated: those are among the defects to find.
  for (const ColumnSurvey* column : with_role(group, Role::id)) {
    if (3 * column->cells.size() >= group.records.size() &&
        2 * column->distinct() >= column->cells.size()) {
      return column;
    }
  }
  for (const ColumnSurvey* column : with_role(group, Role::id)) {
    if (storage::is_surely_id(column->name) && !column->cells.empty()) {
      return column;
    }
  }
  const auto unique = std::ranges::find_if(group.columns, [&](const ColumnSurvey& column) {
    const bool has_digits = std::ranges::all_of(
        column.cells, [](const Datum* cell) { return storage::has_digit(cell->text); });
    return is_plain(column) && storage::sense_of(column.name).role != Role::link &&
           group.columns.size() > 1 && column.words_per_cell() <= 2 &&
           (has_digits || (&column == group.columns.data() && column.words_per_cell() == 1)) &&
           5 * column.distinct() >= 4 * group.records.size();
  });
  return unique != group.columns.end() ? &*unique : nullptr;
}

const ColumnSurvey* own_id(const Group& group, const ColumnSurvey* guessed, const Ids& of_others) {
  const auto is_borrowed = [&](const ColumnSurvey* column) {
    const LinkCount count = count_links(*column, of_others);
    return count.resolved > 0 && 2 * count.resolved >= count.all;
  };
  if (guessed == nullptr || group.has_keys() || !is_borrowed(guessed)) {
    return guessed;
  }
  const Candidates named = with_role(group, Role::id);
  const auto own = std::ranges::find_if(named, [&](const ColumnSurvey* column) {
    return column < guessed && column->distinct() == group.records.size() && !is_borrowed(column);
  });
  return own != named.end() ? *own : guessed;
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

  // Trackers often have the requirement in its title, and a description only now and then.
  const auto is_optional = [&](const ColumnSurvey* column) {
    return column->cells.empty() || !has_any(storage::folded(column->name), {"text", "statement"});
  };
  Candidates titles = with_role(group, Role::title);
  std::erase_if(titles,
                [&](const ColumnSurvey* title) { return title == id || title->cells.empty(); });
  if (!named.empty() && (is_full(named.front()) || !is_optional(named.front()) || titles.empty())) {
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

  const ColumnSurvey* other = wordiest(group, id, titles);
  return other != nullptr ? Candidates{other} : Candidates();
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

Candidates guess_other_ids(const Group& group, const Roles& roles, const Ids& ids) {
  Candidates others;
  if (roles.id != nullptr) {
    for (const ColumnSurvey* column : with_role(group, Role::id)) {
      if (column == roles.id || column->distinct() != column->cells.size()) {
        continue;
      }
      Ids own;
      group.add_values(column, own);
      if (std::ranges::any_of(roles.links, [&](const ColumnSurvey* links) {
            const LinkCount count = count_links(*links, own);
            return links != column && 2 * count.resolved >= count.all &&
                   count.resolved > count_links(*links, ids).resolved;
          })) {
        others.push_back(column);
      }
    }
  }
  return others;
}

std::size_t count_requirements(const Group& group, const Roles& roles) {
  if (group.first_sheet->header_line == 0 || roles.id == nullptr || !roles.other_ids.empty()) {
    return group.records.size() + group.records_left_out;
  }

  const ColumnSurvey* text = roles.texts.empty() ? nullptr : roles.texts.front();
  RowCount count;
  for (std::size_t i = 0; i < roles.id->cells.size(); ++i) {
    const std::size_t row = roles.id->rows[i];
    count.add(roles.id->cells[i]->shown(), text == nullptr
                                               ? group.records[row]->children.size() > 1
                                               : std::ranges::binary_search(text->rows, row));
  }
  if (text != nullptr && text->cells_left_out == group.records_left_out && !count.has_doubts()) {
    return count.total() + roles.id->cells_left_out;
  }

  std::mutex counting;
  group.visit_left_out([&](storage::Records others) {
    const auto cell_of = [&](const Datum& record, const ColumnSurvey& column) {
      const std::optional<storage::ColumnId> id = others.columns.find(column.name);
      return id ? record.find(*id) : nullptr;
    };
    const std::scoped_lock lock(counting);
    for (const Datum& record : others.all) {
      if (const Datum* id = cell_of(record, *roles.id)) {
        count.add(id->shown(),
                  text == nullptr ? record.children.size() > 1 : cell_of(record, *text) != nullptr);
      }
    }
  });
  return count.total();
}

LinkCount count_links(const ColumnSurvey& column, const Ids& ids) {
  LinkCount count;
  const auto is_id = [&](std::string_view text) { return ids.contains(text); };
  for (const Datum* cell : column.cells) {
    for (const Datum& member :
         cell->is(Datum::Kind::list) ? std::span(cell->children) : std::span(cell, 1)) {
      count.all += member.is_scalar() ? 0 : 1;
      for (const std::string_view link : storage::split_links(member.shown(), "", is_id)) {
        count_link(link, is_id(link) || member.is(Datum::Kind::reference), count);
      }
    }
  }
  return count;
}

}  // namespace crosscheck::engine
