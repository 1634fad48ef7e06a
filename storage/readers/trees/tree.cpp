#include "storage/readers/trees/tree.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <utility>

#include "storage/readers/trees/json_text.h"
#include "storage/readers/trees/tree_shapes.h"
#include "storage/readers/trees/yaml_text.h"

namespace crosscheck::storage::formats {
namespace {

/// Of a list that is cut, the search sees only the first members. It takes the list only where
/// further records could not change what it decides, and each piece checks that it holds no other
/// members than records.
class RecordFinder {
 public:
  RecordFinder(const TreeText& text, Document& document)
      : text_(text), document_(document), batch_(document.batch), shapes_(document.batch) {}

  void search(const Datum& value, const std::string& sheet, bool is_root) {
    if (value.is(Datum::Kind::list)) {
      search_list(value, sheet, is_root);
      return;
    }
    if (!is_map(value) || shapes_.is_record(value)) {
      add(value, sheet);
      return;
    }

    if (shapes_.is_keyed(value)) {
      add_keyed(value, sheet);
    } else if (std::ranges::any_of(value.children, [&](const Datum& part) {
                 return shapes_.may_hold_records(part);
               })) {
      search_members(value);
    } else if (is_root) {
      add(value, sheet);
    }
  }

  /// Gives the document its pieces. Throws NeedsWholeFile unless each cut list was taken.
  void finish() {
    if (lists_taken_ != text_.lists.size()) {
      throw NeedsWholeFile();
    }
    for (std::size_t sheet = 0; sheet < runs_.size(); ++sheet) {
      for (const auto& [records, list] : runs_[sheet]) {
        document_.add_parsed(sheet, batch_.keep(records));
        if (list) {
          text_.add_pieces(*list, sheet, document_);
        }
      }
    }
  }

 private:
  /// Some of a sheet's records, and then perhaps those of a cut list.
  struct RecordRun {
    std::vector<Datum> records;
    std::optional<std::size_t> list;
  };

  void search_list(const Datum& list, const std::string& sheet, bool is_root) {
    if (list.cut != 0) {
      if (!holds_maps(list) || !(is_root || shapes_.contains_records(list))) {
        throw NeedsWholeFile();
      }
      open_run(sheet).list = list.cut - 1;
      ++lists_taken_;
      return;
    }

    for (const Datum& member : list.children) {
      if (shapes_.is_section(member)) {
        search_members(member);
      } else {
        add(member, sheet);
      }
    }
  }

  void search_members(const Datum& map) {
    for (const Datum& part : map.children) {
      if (shapes_.may_hold_records(part)) {
        search(part, batch_.columns.name_of(part.column), false);
      }
    }
  }

  void add_keyed(const Datum& map, const std::string& sheet) {
    const bool has_texts = shapes_.is_map_of_texts(map);
    for (Datum value : map.children) {
      const std::string_view key = batch_.columns.name_of(value.column);
      if (has_texts) {
        value.column = batch_.columns.add("text");
        add({.kind = Datum::Kind::map,
             .range = value.range,
             .text = key,
             .children = batch_.keep({&value, 1})},
            sheet);
      } else if (is_map(value)) {
        value.text = key;
        add(value, sheet);
      }
    }
  }

  void add(Datum record, const std::string& sheet) {
    if (record.is(Datum::Kind::null)) {
      return;
    }
    if (!is_map(record)) {
      throw InputError(document_.error_at({.lines = &text_.lines}, record, "this is not a record",
                                          "write each as keys and values, with its ID under 'id'"));
    }
    shapes_.flatten(record);
    open_run(sheet).records.push_back(record);
  }

  /// The sheet's last run, which has no list yet.
  RecordRun& open_run(const std::string& name) {
    const auto [entry, is_new] = sheets_.try_emplace(name, runs_.size());
    if (is_new) {
      document_.sheets.push_back({.name = name, .lines = &text_.lines});
      runs_.emplace_back();
    }
    std::vector<RecordRun>& runs = runs_[entry->second];
    return runs.empty() || runs.back().list ? runs.emplace_back() : runs.back();
  }

  const TreeText& text_;
  Document& document_;
  Batch& batch_;
  TreeShapes shapes_;
  std::map<std::string, std::size_t> sheets_;
  std::vector<std::vector<RecordRun>> runs_;  // by sheet
  std::size_t lists_taken_ = 0;
};

class RecordListParser final : public PieceParser {
 public:
  RecordListParser(std::unique_ptr<TreeText> text, const Document& document)
      : text_(std::move(text)), document_(document) {}

  void parse(std::size_t piece, Batch& batch) const override {
    text_->parse_members(document_.pieces[piece], batch);
    TreeShapes shapes(batch);
    for (Datum& record : batch.records) {
      if (!is_map(record) || shapes.is_section(record)) {
        throw NeedsWholeFile();
      }
      shapes.flatten(record);
    }
  }

 private:
  std::unique_ptr<TreeText> text_;
  const Document& document_;
};

/// An item of Doorstop has its file's name for an ID, and may write a link as `ID: fingerprint`.
void adopt_doorstop_item(Datum& item, const Input& input, Batch& batch) {
  ColumnTable& columns = batch.columns;
  const auto has = [&](const char* key) { return member(item, key, columns) != nullptr; };
  const auto is_foreign = [&](const Datum& value) {
    const std::string& key = columns.name_of(value.column);
    return key == "#" || key == "key" || is_surely_id(key) ||
           (holds_maps(value) && !has("level") && key != "links" && key != "references");
  };
  const Datum* text = member(item, "text", columns);
  if (!(text != nullptr ? text->children.empty() : has("level") && has("normative")) ||
      std::ranges::any_of(item.children, is_foreign)) {
    return;
  }

  item.text = batch.keep(std::filesystem::path(input.path).stem().native());
  if (Datum* links = member(item, "links", columns)) {
    columns[links->column].holds_links = true;
    for (Datum& link : links->children) {
      if (is_map(link) && link.children.size() == 1) {
        link = {.kind = Datum::Kind::text,
                .range = link.range,
                .text = columns.name_of(link.children[0].column)};
      }
    }
  }
  if (Datum* level = member(item, "level", columns); level != nullptr && level->is_scalar()) {
    level->kind = Datum::Kind::text;
  }
  for (const char* key :
       {"active", "derived", "header", "level", "normative", "ref", "references", "reviewed"}) {
    columns[columns.add(key)].is_extra = true;
  }
}

void find_records(std::unique_ptr<TreeText> text, const Input& input, Document& document) {
  // That file holds the settings of the items beside it.
  std::span<Datum> roots = text->roots;
  if (std::filesystem::path(input.path).filename() == ".doorstop.yml") {
    roots = {};
  }
  if (roots.size() == 1 && document.format == "yaml") {
    adopt_doorstop_item(roots.front(), input, document.batch);
  }

  RecordFinder finder(*text, document);
  if (roots.size() > 1 && document.format == "json" && std::ranges::all_of(roots, is_map)) {
    finder.search({.kind = Datum::Kind::list, .children = roots}, "", true);
  } else {
    std::ranges::for_each(roots, [&](const Datum& root) { finder.search(root, "", true); });
  }
  finder.finish();
  document.parser = std::make_unique<RecordListParser>(std::move(text), document);
}

}  // namespace

void open_json(const Input& input, Document& document) {
  find_records(parse_json_text(input, document), input, document);
}

void open_yaml(const Input& input, Document& document) {
  find_records(parse_yaml_text(input, document), input, document);
}

}  // namespace crosscheck::storage::formats
