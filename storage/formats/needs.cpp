// The needs.json of sphinx-needs: one version's needs, with the defaults that it leaves out put
// back, and without the back links that it derives.

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "ir/text/source.h"
#include "ir/text/wording.h"
#include "ir/text/words.h"
#include "storage/formats/tree.h"

namespace crosscheck::storage::formats {
namespace {

using Kind = Datum::Kind;

constexpr std::string_view back = "_back";

bool has_condition(const Datum& link) {
  return link.text.ends_with(']') && link.text.find('[') < link.text.find(' ') &&
         link.text.find_first_of("=<>") != std::string::npos;
}

class Needs {
 public:
  explicit Needs(Document& document) : document_(document) {}

  void read(Datum& root, const std::string& wanted) {
    Datum& version = choose_version(root, wanted);
    Datum* needs = get(&version, "needs");
    if (needs == nullptr || needs->is_scalar() ||
        !std::ranges::all_of(needs->children,
                             [](const Datum& need) { return need.is(Kind::map); })) {
      throw InputError(document_.error_at({}, version, "this version holds no map of needs", help));
    }

    Sheet& sheet = document_.sheets.emplace_back();
    for (Datum& need : needs->children) {
      const Datum* id = get(&need, "id");
      need.text = id != nullptr ? id->text : document_.name_of(need.column);
      ids_.insert(need.text);
      sheet.records.push_back(std::move(need));
    }
    find_links(sheet);
    if (Datum* properties = get(get(&version, "needs_schema"), "properties")) {
      read_schema(*properties);
    }

    for (Datum& need : sheet.records) {
      complete(need);
    }
    document_.collect_columns(sheet);
    for (DocumentColumn& column : document_.columns) {
      column.is_extra = !column.holds_links;
    }
  }

 private:
  static constexpr const char* help = "name the needs.json that sphinx-needs builds";

  Datum* get(Datum* map, std::string_view key) const {
    return map != nullptr ? member(*map, key, document_) : nullptr;
  }

  Datum& choose_version(Datum& root, const std::string& wanted) const {
    Datum* versions = get(&root, "versions");
    if (versions == nullptr || !versions->is(Kind::map) || versions->children.empty()) {
      throw InputError(document_.error_at({}, root, "the file holds no versions of needs", help));
    }
    const Datum* current = get(&root, "current_version");
    if (Datum* named =
            get(versions, wanted.empty() && current != nullptr ? current->text : wanted)) {
      return *named;
    }
    if (wanted.empty() && versions->children.size() == 1) {
      return versions->children.front();
    }

    std::vector<std::string> names;
    for (const Datum& version : versions->children) {
      names.push_back(document_.name_of(version.column));
    }
    throw InputError(document_.error_at(
        {}, *versions,
        wanted.empty() ? "none of the versions is the current one"
                       : fmt::format("there is no version '{}'", wanted),
        "set 'needs_version' in the file's source to " + ir::quoted_list(names, "or")));
  }

  /// For what no schema describes: a list is one of links if it has back links, or conditions.
  void find_links(const Sheet& sheet) {
    std::set<ColumnId> lists;
    for (const Datum& need : sheet.records) {
      for (const Datum& value : need.children) {
        if (value.is(Kind::list)) {
          lists.insert(value.column);
          document_.columns[value.column].holds_links |=
              std::ranges::any_of(value.children, has_condition);
        }
      }
    }
    document_.columns[document_.column("links")].holds_links = true;
    for (const ColumnId column : lists) {
      if (const std::string name = document_.name_of(column); name.ends_with(back)) {
        back_links_.insert(column);
        document_.columns[document_.column(name.substr(0, name.size() - back.size()))].holds_links =
            true;
      }
    }
  }

  void read_schema(Datum& properties) {
    for (Datum& property : properties.children) {
      if (const Datum* type = get(&property, "field_type")) {
        document_.columns[property.column].holds_links = type->text == "links";
        if (type->text == "backlinks") {
          back_links_.insert(property.column);
        } else {
          back_links_.erase(property.column);
        }
      }
      if (const Datum* fallback = get(&property, "default");
          fallback != nullptr && !fallback->is_empty()) {
        defaults_.emplace_back(*fallback).column = property.column;
      }
    }
  }

  void complete(Datum& need) const {
    std::erase_if(need.children,
                  [&](const Datum& value) { return back_links_.contains(value.column); });

    const std::size_t given = need.children.size();
    add_missing_members(need, defaults_);
    for (const Datum& fallback : std::span(need.children).subspan(given)) {
      document_.charge_copy(extent_of(fallback).bytes);
    }

    for (Datum& value : need.children) {
      if (document_.columns[value.column].holds_links) {
        std::ranges::for_each(value.children,
                              [&](Datum& link) { link.text = target_of(link.text); });
      }
    }
  }

  /// Without a condition such as `[version==1]`; and a link to a part is one to its need.
  std::string target_of(std::string_view link) const {
    const std::string target(ir::trim(link.ends_with(']') ? link.substr(0, link.find('[')) : link));
    const std::string whole = target.substr(0, target.rfind('.'));
    return !ids_.contains(target) && ids_.contains(whole) ? whole : target;
  }

  Document& document_;
  std::set<std::string> ids_;
  std::set<ColumnId> back_links_;
  std::vector<Datum> defaults_;
};

}  // namespace

bool is_needs_export(std::string_view text) {
  const std::string_view start = text.substr(0, 4096);
  const std::size_t first = start.find_first_not_of(" \t\r\n");
  const std::size_t versions = start.find("\"versions\"");
  if (versions == std::string_view::npos || start[first] != '{') {
    return false;
  }
  const std::string_view before = start.substr(first + 1, versions - first);
  return before.find_first_of("{}") == std::string_view::npos &&
         before.find("\"#\"") == std::string_view::npos &&
         before.find("\"id\"") == std::string_view::npos &&
         text.find("\"needs\"", versions) != std::string_view::npos;
}

void parse_needs(const Input& input, Document& document) {
  std::vector<Datum> roots = json_values(input, document);
  if (roots.size() != 1) {
    throw InputError(ir::error_in(input.path, "the file does not hold one JSON object"));
  }
  Needs(document).read(roots.front(), input.settings().needs_version);
}

}  // namespace crosscheck::storage::formats
