#include "storage/readers/trees/needs.h"

#include <algorithm>
#include <map>
#include <set>

#include <boost/unordered/unordered_flat_set.hpp>
#include <fmt/format.h>

#include "ir/base/wording.h"
#include "ir/base/words.h"
#include "ir/source/source.h"
#include "storage/readers/trees/json_text.h"
#include "storage/readers/trees/tree_shapes.h"
#include "storage/values/packed.h"

namespace crosscheck::storage::formats {
namespace {

constexpr const char* needs_help = "name the needs.json that sphinx-needs builds";

bool has_condition(const Datum& link) {
  return link.text.ends_with(']') && link.text.find('[') < link.text.find(' ') &&
         link.text.find_first_of("=<>") != std::string::npos;
}

/// Without a condition such as `[version==1]`.
std::string_view without_condition(std::string_view link) {
  return ir::trim(link.ends_with(']') ? link.substr(0, link.find('[')) : link);
}

void relocate(Datum& value, Range range) {
  value.range = range;
  for (Datum& child : value.children) {
    relocate(child, range);
  }
}

/// What one piece tells of the whole file, and what it needs to know of it.
struct NeedsNotes {
  static NeedsNotes unpack(std::string_view bytes) {
    Unpacker packed(bytes);
    return {packed.array<Hash>(), packed.array<Hash>(), packed.text(), packed.text()};
  }

  std::vector<Hash> keys;
  std::vector<Hash> ids;
  std::string_view lists;  // each column that holds one, and whether it has a condition
  std::string_view parts;  // the members of lists that may name a part of a need
};

class NeedsParser final : public PieceParser {
 public:
  NeedsParser(std::unique_ptr<TreeText> text, const Datum* properties, const Document& document)
      : text_(std::move(text)), properties_(properties), document_(document) {}

  bool has_notes() const override { return true; }

  std::string take_notes(std::size_t piece, Batch& batch) const override {
    const DocumentPiece& of = document_.pieces[piece];
    parse_needs(piece, batch);

    NeedsNotes notes;
    std::map<ColumnId, bool> lists;
    Packer parts;
    for (const Datum& need : batch.records) {
      if (text_->lists[of.part].is_map) {
        notes.keys.push_back(hash_bytes(batch.columns.name_of(need.column), of.part));
      }
      if (of.sheet) {
        notes.ids.push_back(hash_bytes(need.text));
        note_lists(need, lists, parts);
      }
    }

    Packer names;
    for (const auto& [column, has_conditions] : lists) {
      names.text(batch.columns.name_of(column)).number(has_conditions ? 1 : 0);
    }
    return Packer().array(notes.keys).array(notes.ids).text(names.bytes).text(parts.bytes).bytes;
  }

  void connect(std::span<const std::string> all, Document& /*document*/) override {
    std::vector<Hash> keys;
    std::vector<std::vector<Hash>> ids;
    bool has_parts = properties_ != nullptr;
    links_.emplace("links");
    for (const std::string& bytes : all) {
      NeedsNotes notes = NeedsNotes::unpack(bytes);
      keys.insert(keys.end(), notes.keys.begin(), notes.keys.end());
      ids.push_back(std::move(notes.ids));
      has_parts |= !notes.parts.empty();
      find_links(Unpacker(notes.lists));
    }
    if (boost::unordered_flat_set<Hash>(keys.begin(), keys.end()).size() < keys.size()) {
      throw NeedsWholeFile();  // whose parser names the key
    }
    if (has_parts) {
      for (const auto& some : ids) {
        ids_.insert(some.begin(), some.end());
      }
    }

    if (properties_ != nullptr) {
      read_schema();
    }
    context_ = hash_of_columns();
  }

  Hash context_of(std::size_t /*piece*/, std::string_view notes) const override {
    Hash hash = context_;
    for (Unpacker parts(NeedsNotes::unpack(notes).parts); parts.has_more();) {
      hash = hash_combine(hash, target_of(parts.text()).size());
    }
    return hash;
  }

  void parse(std::size_t piece, Batch& batch) const override {
    parse_needs(piece, batch);
    std::vector<Datum> defaults;
    for (const Datum& fallback : defaults_) {
      defaults.push_back(batch.import(fallback, document_.batch.columns));
      defaults.back().column = batch.columns.add(document_.batch.columns.name_of(fallback.column));
    }

    std::vector<bool> is_back_link(batch.columns.size());
    for (ColumnId id = 0; id < batch.columns.size(); ++id) {
      DocumentColumn& column = batch.columns[id];
      column.holds_links = links_.contains(column.name);
      column.is_extra = !column.holds_links;
      is_back_link[id] = back_links_.contains(column.name);
    }

    std::vector<Datum> values;
    std::vector<const Datum*> last_holder(batch.columns.size());
    for (Datum& need : batch.records) {
      values.clear();
      for (const Datum& value : need.children) {
        if (!is_back_link[value.column]) {
          values.push_back(value);
          last_holder[value.column] = &need;
        }
      }
      for (const Datum& fallback : defaults) {
        if (last_holder[fallback.column] != &need) {
          document_.charge_shared(extent_of(fallback).bytes, batch);
          relocate(values.emplace_back(batch.copy(fallback)), need.range);
        }
      }
      need.children = batch.keep(values);
      resolve_links(need, batch.columns);
    }
  }

 private:
  /// Gives each need its ID for a key.
  void parse_needs(std::size_t piece, Batch& batch) const {
    const DocumentPiece& of = document_.pieces[piece];
    text_->parse_members(of, batch);
    if (of.sheet) {
      for (Datum& need : std::span(batch.records)) {
        if (!is_map(need)) {
          throw NeedsWholeFile();
        }
        if (const Datum* id = member(need, "id", batch.columns)) {
          need.text = id->text;
        } else if (text_->lists[of.part].is_map) {
          need.text = batch.columns.name_of(need.column);
        }
      }
    }
  }

  static void note_lists(const Datum& need, std::map<ColumnId, bool>& lists, Packer& parts) {
    for (const Datum& value : need.children) {
      if (value.is(Datum::Kind::list)) {
        lists[value.column] |= std::ranges::any_of(value.children, has_condition);
      }
      for (const Datum& link : value.children) {
        if (link.text.find('.') != std::string_view::npos) {
          parts.text(link.text);
        }
      }
    }
  }

  /// For what no schema describes: a list is one of links if it has back links, or conditions.
  void find_links(Unpacker lists) {
    constexpr std::string_view back = "_back";
    while (lists.has_more()) {
      const std::string_view name = lists.text();
      if (lists.number() != 0) {
        links_.emplace(name);
      }
      if (name.ends_with(back)) {
        back_links_.emplace(name);
        links_.emplace(name.substr(0, name.size() - back.size()));
      }
    }
  }

  void read_schema() {
    const ColumnTable& columns = document_.batch.columns;
    const auto set = [](Names& names, const std::string& name, bool is_member) {
      if (is_member) {
        names.insert(name);
      } else {
        names.erase(name);
      }
    };

    for (const Datum& property : properties_->children) {
      if (const Datum* type = member(property, "field_type", columns)) {
        set(links_, columns.name_of(property.column), type->text == "links");
        set(back_links_, columns.name_of(property.column), type->text == "backlinks");
      }
      if (const Datum* fallback = member(property, "default", columns);
          fallback != nullptr && !fallback->is_empty()) {
        defaults_.emplace_back(*fallback).column = property.column;
      }
    }
  }

  /// Stands for all that is done to every need.
  Hash hash_of_columns() const {
    Packer all;
    for (const Names* names : {&links_, &back_links_}) {
      all.number(names->size());
      std::ranges::for_each(*names, [&](const std::string& name) { all.text(name); });
    }
    all.text(properties_ != nullptr ? properties_->range.in(text_->lines.text()) : "");
    for (const Datum& fallback : defaults_) {
      std::ranges::for_each(fallback.children,
                            [&](const Datum& link) { all.text(target_of(link.text)); });
    }
    return hash_bytes(all.bytes);
  }

  void resolve_links(const Datum& need, const ColumnTable& columns) const {
    for (const Datum& value : need.children) {
      if (columns[value.column].holds_links) {
        for (Datum& link : value.children) {
          link.text = target_of(link.text);
        }
      }
    }
  }

  /// A link to a part is one to its need.
  std::string_view target_of(std::string_view link) const {
    const std::string_view target = without_condition(link);
    const std::string_view whole = target.substr(0, target.rfind('.'));
    return whole.size() < target.size() && !ids_.contains(hash_bytes(target)) &&
                   ids_.contains(hash_bytes(whole))
               ? whole
               : target;
  }

  using Names = std::set<std::string, std::less<>>;

  std::unique_ptr<TreeText> text_;
  const Datum* properties_;  // of the schema, if there is one
  const Document& document_;
  boost::unordered_flat_set<Hash> ids_;  // unless no link could name a part
  Names links_;
  Names back_links_;
  std::vector<Datum> defaults_;
  Hash context_ = 0;
};

class NeedsOpener {
 public:
  NeedsOpener(TreeText& text, Document& document)
      : text_(text),
        document_(document),
        sheet_(document.sheets.emplace_back(Sheet{.lines = &text.lines})) {}

  /// Returns the properties of the version's schema, if it has any.
  const Datum* open(const Datum& root, const std::string& wanted) {
    const Datum* versions = get(&root, "versions");
    if (versions == nullptr || !is_map(*versions) || versions->children.empty()) {
      throw InputError(
          document_.error_at(sheet_, root, "the file holds no versions of needs", needs_help));
    }
    const Datum& version = choose_version(root, *versions, wanted);
    const Datum* needs = get(&version, "needs");
    if (needs == nullptr || needs->is_scalar() || !std::ranges::all_of(needs->children, is_map)) {
      throw InputError(
          document_.error_at(sheet_, version, "this version holds no map of needs", needs_help));
    }

    add_pieces(*versions, *needs);
    return get(get(&version, "needs_schema"), "properties");
  }

 private:
  const Datum* get(const Datum* map, std::string_view key) const {
    return map != nullptr ? member(*map, key, document_.batch.columns) : nullptr;
  }

  const Datum& choose_version(const Datum& root, const Datum& versions,
                              const std::string& wanted) const {
    const Datum* current = get(&root, "current_version");
    if (const Datum* named =
            get(&versions, wanted.empty() && current != nullptr ? current->text : wanted)) {
      return *named;
    }
    if (wanted.empty() && versions.children.size() == 1) {
      return versions.children.front();
    }

    std::vector<std::string> names;
    for (const Datum& version : versions.children) {
      names.push_back(document_.batch.columns.name_of(version.column));
    }
    throw InputError(document_.error_at(
        sheet_, versions,
        wanted.empty() ? "none of the versions is the current one"
                       : fmt::format("there is no version '{}'", wanted),
        "set 'needs_version' in the file's source to " + ir::quoted_list(names, "or")));
  }

  /// The needs of other versions are parsed only to see that they are sound.
  void add_pieces(const Datum& versions, const Datum& chosen) {
    std::size_t lists_taken = 0;
    for (const Datum& version : versions.children) {
      if (const Datum* needs = get(&version, "needs"); needs != nullptr && needs->cut != 0) {
        text_.add_pieces(needs->cut - 1,
                         needs == &chosen ? std::optional<std::size_t>(0) : std::nullopt,
                         document_);
        ++lists_taken;
      }
    }
    if (lists_taken != text_.lists.size()) {
      throw NeedsWholeFile();
    }

    if (chosen.cut == 0 && !chosen.children.empty()) {
      constexpr std::size_t depth_of_needs = 4;
      const Range all{chosen.children.front().range.begin, chosen.children.back().range.end};
      text_.lists.push_back({{all}, depth_of_needs, is_map(chosen)});
      text_.add_pieces(text_.lists.size() - 1, 0, document_);
    }
  }

  TreeText& text_;
  Document& document_;
  const Sheet& sheet_;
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

void open_needs(const Input& input, Document& document) {
  std::unique_ptr<TreeText> text = parse_json_text(input, document);
  if (text->roots.size() != 1) {
    throw InputError(ir::error_in(input.path, "the file does not hold one JSON object"));
  }
  const Datum* properties =
      NeedsOpener(*text, document).open(text->roots.front(), input.settings().needs_version);
  document.parser = std::make_unique<NeedsParser>(std::move(text), properties, document);
}

}  // namespace crosscheck::storage::formats
