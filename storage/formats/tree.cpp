#include "storage/formats/tree.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "ir/text/utf8.h"
#include "storage/formats/headers.h"

namespace crosscheck::storage::formats {
namespace {

using Kind = Datum::Kind;

bool is_map(const Datum& value) {
  return value.is(Kind::map);
}

bool holds_maps(const Datum& value) {
  return !value.children.empty() && !value.is_scalar() &&
         std::ranges::all_of(value.children, is_map);
}

class RecordFinder {
 public:
  explicit RecordFinder(Document& document) : document_(document) {}

  void search(Datum value, const std::string& sheet, bool is_root) {
    if (value.is(Kind::list)) {
      search_list(std::move(value), sheet);
      return;
    }
    if (!is_map(value) || is_record(value)) {
      add(std::move(value), sheet);
      return;
    }

    if (is_keyed(value)) {
      add_keyed(std::move(value), sheet);
    } else if (std::ranges::any_of(value.children,
                                   [&](const Datum& part) { return may_hold_records(part); })) {
      search_members(std::move(value));
    } else if (is_root) {
      add(std::move(value), sheet);
    }
  }

 private:
  HeaderSense sense(ColumnId column) {
    const auto [entry, is_new] = senses_.try_emplace(column);
    if (is_new) {
      entry->second = sense_of(document_.name_of(column));
    }
    return entry->second;
  }

  bool has(const Datum& map, Role role) {
    return is_map(map) && std::ranges::any_of(map.children, [&](const Datum& value) {
             return value.is_scalar() && sense(value.column).role == role &&
                    !has_digit(document_.name_of(value.column));
           });
  }

  /// More than a reference to a record, or a person's name.
  bool is_described(const Datum& value) {
    return has(value, Role::text) || (has(value, Role::id) && has(value, Role::title));
  }

  /// At any depth.
  bool contains_records(const Datum& value) {
    return std::ranges::any_of(value.children, [&](const Datum& part) {
      return is_described(part) || is_map_of_texts(part) || contains_records(part);
    });
  }

  /// Whether it stands for a document or a section, and any ID or text of its own is about that.
  bool is_wrapper(const Datum& map) {
    const bool has_id = has(map, Role::id);
    const bool has_text = has(map, Role::text);
    return std::ranges::any_of(map.children, [&](const Datum& part) {
      if (!may_hold_records(part)) {
        return false;
      }
      static const std::set<std::string> lists{"requirements", "reqs", "items", "records",
                                               "issues"};
      return lists.contains(field_name_for(document_.name_of(part.column))) ||
             (!has_text && sense(part.column).role != Role::link && contains_records(part) &&
              (!has_id || part.is(Kind::list)));
    });
  }

  bool is_record(const Datum& map) {
    return !map.text.empty() || (has(map, Role::id) && !is_wrapper(map));
  }

  bool may_hold_records(const Datum& value) {
    return holds_maps(value) || is_map_of_texts(value) || contains_records(value);
  }

  /// As in `R-1: The pump shall start.`
  bool is_map_of_texts(const Datum& map) const {
    const auto is_under_id = [&](const Datum& value) {
      const std::string& key = document_.name_of(value.column);
      return (value.is_scalar() || value.is(Kind::null)) &&
             (has_digit(key) || ir::to_lower(key) != key) && sense_of(key).strength <= 1;
    };
    const auto is_prose = [](const Datum& value) {
      return std::ranges::count(value.text, ' ') >= 3;
    };
    return is_map(map) && std::ranges::any_of(map.children, is_prose) &&
           std::ranges::all_of(map.children, is_under_id);
  }

  /// Its keys are IDs. A version or a name may stand among them.
  bool is_keyed(const Datum& map) {
    const auto holds_records = [&](const Datum& part) {
      if (!is_map(part)) {
        return may_hold_records(part);
      }
      return holds_maps(part) || is_map_of_texts(part) || is_wrapper(part) ||
             (!part.children.empty() && std::ranges::all_of(part.children, holds_maps));
    };
    return is_map_of_texts(map) ||
           (std::ranges::none_of(map.children, holds_records) &&
            (holds_maps(map) || std::ranges::any_of(map.children, [&](const Datum& part) {
               return has(part, Role::text);
             })));
  }

  void search_list(Datum list, const std::string& sheet) {
    for (Datum& member : list.children) {
      if (is_map(member) && !has(member, Role::id) && is_wrapper(member)) {
        search_members(std::move(member));
      } else {
        add(std::move(member), sheet);
      }
    }
  }

  void search_members(Datum map) {
    for (Datum& part : map.children) {
      if (may_hold_records(part)) {
        const std::string name = document_.name_of(part.column);
        search(std::move(part), name, false);
      }
    }
  }

  void add_keyed(Datum map, const std::string& sheet) {
    const bool has_texts = is_map_of_texts(map);
    for (Datum& value : map.children) {
      const std::string key = document_.name_of(value.column);
      if (has_texts) {
        value.column = document_.column("text");
        add({Kind::map, 0, value.line, value.position, key, {value}}, sheet);
      } else if (is_map(value)) {
        value.text = key;
        add(std::move(value), sheet);
      }
    }
  }

  void add(Datum record, const std::string& name) {
    if (record.is(Kind::null)) {
      return;
    }
    Sheet*& sheet = sheets_[name];
    if (sheet == nullptr) {
      sheet = &document_.sheets.emplace_back(Sheet{name});
    }
    if (!is_map(record)) {
      throw InputError(document_.error_at(*sheet, record, "this is not a record",
                                          "write each as keys and values, with its ID under 'id'"));
    }
    flatten(record);
    flatten_links(record);
    sheet->records.push_back(std::move(record));
  }

  /// Each part's column repeats the owner's name, so a name of no use to a person gives none.
  void add_part(Datum part, const std::string& owner, Datum& record) {
    constexpr std::size_t longest_owner = 500;
    if (owner.size() > longest_owner) {
      return;
    }
    part.column = document_.column(owner + '.' + document_.name_of(part.column));
    document_.columns[part.column].is_extra = true;
    record.children.push_back(std::move(part));
  }

  /// `links: [{target: B, kind: refines}]` also gives the columns "links.target" and "links.kind".
  void flatten_links(Datum& record) {
    for (std::size_t i = 0, count = record.children.size(); i < count; ++i) {
      const Datum& list = record.children[i];
      if (!list.is(Kind::list) || !holds_maps(list) || sense(list.column).role != Role::link ||
          contains_records(list)) {
        continue;
      }
      const std::string name = document_.name_of(list.column);
      for (Datum& link : std::vector(list.children)) {
        for (Datum& part : link.children) {
          add_part(std::move(part), name, record);
        }
      }
    }
  }

  /// The members of a map inside a record are also columns of their own, such as "fields.summary".
  void flatten(Datum& record) {
    constexpr std::ptrdiff_t deepest = 2;
    for (std::size_t i = 0; i < record.children.size(); ++i) {
      const std::string name =
          is_map(record.children[i]) ? document_.name_of(record.children[i].column) : "";
      if (name.empty() || std::ranges::count(name, '.') >= deepest) {
        continue;
      }
      for (Datum& part : std::vector(record.children[i].children)) {
        add_part(std::move(part), name, record);
      }
    }
  }

  Document& document_;
  std::map<ColumnId, HeaderSense> senses_;
  std::map<std::string, Sheet*> sheets_;
};

/// An item of Doorstop has its file's name for an ID, and may write a link as `ID: fingerprint`.
void adopt_doorstop_item(Datum& item, const Input& input, Document& document) {
  const auto has = [&](const char* key) { return member(item, key, document) != nullptr; };
  const auto is_foreign = [&](const Datum& value) {
    const std::string& key = document.name_of(value.column);
    return key == "#" || key == "key" || is_surely_id(key) ||
           (holds_maps(value) && !has("level") && key != "links" && key != "references");
  };
  const Datum* text = member(item, "text", document);
  if (!(text != nullptr ? text->children.empty() : has("level") && has("normative")) ||
      std::ranges::any_of(item.children, is_foreign)) {
    return;
  }

  item.text = std::filesystem::path(input.path).stem();
  if (Datum* links = member(item, "links", document)) {
    document.columns[links->column].holds_links = true;
    for (Datum& link : links->children) {
      if (is_map(link) && link.children.size() == 1) {
        link = {Kind::text, 0, link.line, link.position, document.name_of(link.children[0].column)};
      }
    }
  }
  if (Datum* level = member(item, "level", document); level != nullptr && level->is_scalar()) {
    level->kind = Kind::text;
  }
  for (const char* key :
       {"active", "derived", "header", "level", "normative", "ref", "references", "reviewed"}) {
    document.columns[document.column(key)].is_extra = true;
  }
}

}  // namespace

Datum* member(Datum& map, std::string_view key, const Document& document) {
  const auto column = document.column_ids.find(key);
  if (!is_map(map) || column == document.column_ids.end()) {
    return nullptr;
  }
  const auto found = std::ranges::find(map.children, column->second, &Datum::column);
  return found == map.children.end() ? nullptr : &*found;
}

void refuse_repeated_keys(const Datum& map, const Document& document) {
  std::set<ColumnId> seen;
  for (const Datum& value : map.children) {
    if (!seen.insert(value.column).second) {
      throw InputError(document.error_at(
          {}, value, fmt::format("the key '{}' is given twice", document.name_of(value.column)),
          "remove one of the two"));
    }
  }
}

void add_missing_members(Datum& map, std::span<const Datum> members) {
  if (members.empty()) {
    return;
  }
  std::set<ColumnId> keys;
  for (const Datum& value : map.children) {
    keys.insert(value.column);
  }
  for (const Datum& value : members) {
    if (keys.insert(value.column).second) {
      map.children.push_back(value);
    }
  }
}

void find_records(std::vector<Datum> roots, const Input& input, Document& document) {
  if (std::filesystem::path(input.path).filename() == ".doorstop.yml") {
    return;  // the settings of the items beside it
  }
  if (roots.size() == 1 && document.format == "yaml") {
    adopt_doorstop_item(roots.front(), input, document);
  }

  RecordFinder finder(document);
  const bool are_records =
      roots.size() > 1 && document.format == "json" && std::ranges::all_of(roots, is_map);
  if (are_records) {
    finder.search({.kind = Kind::list, .children = std::exchange(roots, {})}, "", true);
  }
  for (Datum& root : roots) {
    finder.search(std::move(root), "", true);
  }
  for (Sheet& sheet : document.sheets) {
    document.collect_columns(sheet);
  }
}

}  // namespace crosscheck::storage::formats
