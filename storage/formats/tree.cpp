#include "storage/formats/tree.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include <fmt/format.h>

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
      for (Datum& record : value.children) {
        add(std::move(record), sheet);
      }
    } else if (!is_map(value) || has_id(value)) {
      add(std::move(value), sheet);
    } else if (holds_maps(value) && !std::ranges::all_of(value.children, wraps_records)) {
      for (Datum& record : value.children) {
        record.text = document_.name_of(record.column);
        add(std::move(record), sheet);
      }
    } else if (std::ranges::any_of(value.children, [](const Datum& part) {
                 return holds_maps(part) || wraps_records(part);
               })) {
      search_members(std::move(value));
    } else if (is_root) {
      add(std::move(value), sheet);
    }
  }

 private:
  /// It holds nothing but records, or lists of them.
  static bool wraps_records(const Datum& value) {
    return is_map(value) && !value.children.empty() &&
           (holds_maps(value) || std::ranges::all_of(value.children, holds_maps));
  }

  void search_members(Datum map) {
    for (Datum& part : map.children) {
      if (holds_maps(part) || wraps_records(part)) {
        const std::string name = document_.name_of(part.column);
        search(std::move(part), name, false);
      }
    }
  }

  /// A list of records beside the ID of their document does not make that a record.
  bool has_id(const Datum& map) const {
    const auto is_id = [&](const Datum& value) {
      return value.is_scalar() && sense_of(document_.name_of(value.column)).role == Role::id;
    };
    const bool lists_records = std::ranges::any_of(map.children, [&](const Datum& value) {
      const std::string name = field_name_for(document_.name_of(value.column));
      return holds_maps(value) &&
             (name == "requirements" || name == "items" || name == "records" || name == "issues");
    });
    return !map.text.empty() || (!lists_records && std::ranges::any_of(map.children, is_id));
  }

  void add(Datum record, const std::string& name) {
    if (record.is(Kind::null)) {
      return;
    }
    auto sheet = std::ranges::find(document_.sheets, name, &Sheet::name);
    if (sheet == document_.sheets.end()) {
      sheet = document_.sheets.insert(sheet, Sheet{name});
    }
    if (!is_map(record)) {
      throw InputError(document_.error_at(*sheet, record, "this is not a record",
                                          "write each as keys and values, with its ID under 'id'"));
    }
    flatten(record);
    sheet->records.push_back(std::move(record));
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
        part.column = document_.column(name + '.' + document_.name_of(part.column));
        document_.columns[part.column].is_extra = true;
        record.children.push_back(std::move(part));
      }
    }
  }

  Document& document_;
};

/// An item of Doorstop has its file's name for an ID, and may write a link as `ID: fingerprint`.
void adopt_doorstop_item(Datum& item, const Input& input, Document& document) {
  const auto has = [&](const char* key) { return member(item, key, document) != nullptr; };
  if (!is_map(item) || has("id") || !has("text") ||
      !(has("level") || has("active") || has("normative") || has("links"))) {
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

void find_records(std::vector<Datum> roots, const Input& input, Document& document) {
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
