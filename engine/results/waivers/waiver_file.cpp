#include "engine/results/waivers/waiver_file.h"

#include <algorithm>
#include <filesystem>
#include <limits>
#include <set>
#include <tuple>

#include <fmt/format.h>

#include "engine/project/toml.h"
#include "ir/base/replacement.h"
#include "ir/base/words.h"

namespace crosscheck::engine {
namespace {

constexpr std::int64_t waivers_version = 1;

constexpr const char* preamble =
    R"(# Findings that were reviewed and accepted. Keep this file under version control.
# A waiver lapses when what its rule reads of the records changes; without 'content' it never does.
version = 1
)";

Waiver::Lines lines_of(const TomlValue* value) {
  return value != nullptr ? Waiver::Lines{value->position.line, value->last_line} : Waiver::Lines();
}

Waiver parse_waiver(const TomlFile& toml, const TomlValue& table) {
  toml.check_keys(table, {"rule", "records", "detail", "error_type", "reason", "content"});
  const auto required = [&](const char* key) -> const TomlValue& {
    if (table.find(key) == nullptr) {
      toml.fail(table.position, fmt::format("this waiver has no '{}'", key),
                "each has a rule, records and a reason");
    }
    return *table.find(key);
  };
  const auto optional = [&](const char* key) {
    return table.find(key) != nullptr ? toml.string(*table.find(key)) : "";
  };

  // Not a nested initializer: built with GCC 12, that crashes when a later member throws.
  Waiver waiver;
  waiver.key.rule = toml.string(required("rule"));
  waiver.key.records = toml.strings(required("records"));
  waiver.key.detail = optional("detail");
  waiver.reason = toml.string(required("reason"));
  waiver.content = optional("content");
  waiver.lines = lines_of(&table);
  waiver.lines_of_reason = lines_of(table.find("reason"));
  waiver.lines_of_content = lines_of(table.find("content"));

  if (ir::trim(waiver.reason).empty()) {
    toml.fail(required("reason").position, "this reason is empty",
              "say why the finding is acceptable");
  }
  if (const TomlValue* error_type = table.find("error_type")) {
    waiver.key.error_type = toml.number(*error_type, 1, std::numeric_limits<std::uint32_t>::max());
  } else if (waiver.key.records.empty()) {
    toml.fail(required("records").position, "this waiver names no records",
              "a waiver is for one finding; 'crosscheck accept RULE --all' writes one for each. A "
              "counterexample without records needs its 'error_type'");
  }
  if (std::ranges::any_of(waiver.key.records, [](const std::string& record) {
        return record.find('@') == std::string::npos;
      })) {
    toml.fail(required("records").position, "a record here lacks its type",
              "write each as \"TYPE@ID\"");
  }
  return waiver;
}

std::vector<Waiver> parse(const ir::Source& source) {
  const TomlFile toml(source);
  toml.check_version(waivers_version);
  toml.check_keys(toml.root(), {"version", "waiver"});
  std::vector<Waiver> entries;
  if (const TomlValue* list = toml.root().find("waiver")) {
    for (const TomlValue& table : toml.tables(*list)) {
      entries.push_back(parse_waiver(toml, table));
    }
  }
  return entries;
}

std::string line(const char* key, const std::string& text) {
  return text.empty() ? "" : fmt::format("{} = {}\n", key, toml_string(text));
}

std::string format(const Waiver& waiver) {
  const std::size_t error_type = waiver.key.error_type;
  return fmt::format("\n[[waiver]]\n{}records = {}\n{}{}{}{}", line("rule", waiver.key.rule),
                     toml_strings(waiver.key.records), line("detail", waiver.key.detail),
                     error_type == 0 ? "" : fmt::format("error_type = {}\n", error_type),
                     line("reason", waiver.reason), line("content", waiver.content));
}

/// A text that is edited by the numbers which its lines had at first.
class LineEditor {
 public:
  explicit LineEditor(std::string_view text)
      : has_returns_(text.substr(0, text.find('\n')).ends_with('\r')) {
    for (; !text.empty(); text.remove_prefix(lines_.back().size())) {
      lines_.emplace_back(text.substr(0, offset_of_line(text, 2)));
    }
    if (!lines_.back().ends_with('\n')) {
      lines_.back() += with_own_line_ends("\n");
    }
  }

  void replace(Waiver::Lines range, const std::string& text) {
    const std::string& first = lines_.at(range.first);
    std::string indented =
        first.substr(0, first.find_first_not_of(" \t")) + with_own_line_ends(text);
    for (std::size_t number = range.first; number <= range.last; ++number) {
      lines_.at(number).clear();
    }
    lines_[range.first] = text.empty() ? "" : std::move(indented);
  }

  /// With the empty line before them.
  void remove(Waiver::Lines range) {
    replace({range.first - (ir::trim(lines_.at(range.first - 1)).empty() ? 1 : 0), range.last}, "");
  }

  void append(const std::string& text) { lines_.push_back(with_own_line_ends(text)); }

  std::string text() const { return fmt::to_string(fmt::join(lines_, "")); }

 private:
  std::string with_own_line_ends(const std::string& text) const {
    std::string result;
    for (const char character : text) {
      if (has_returns_ && character == '\n') {
        result += '\r';
      }
      result += character;
    }
    return result;
  }

  std::vector<std::string> lines_{""};  // from 1
  bool has_returns_;
};

std::string edited(const std::string& text, const WaiverEdits& edits) {
  LineEditor editor(text.empty() ? preamble : text);
  for (const Waiver* waiver : edits.removed) {
    editor.remove(waiver->lines);
  }
  for (const auto& [old, waiver] : edits.renewed) {
    editor.replace(old->lines_of_reason, line("reason", waiver.reason));
    editor.replace(old->lines_of_content, line("content", waiver.content));
  }
  for (const Waiver& waiver : edits.added) {
    editor.append(format(waiver));
  }
  return editor.text();
}

/// Editing by lines goes wrong where a line holds more than one thing.
bool reads_as_meant(const ir::Source& source, const Waivers& before, const WaiverEdits& edits) try {
  const std::set<const Waiver*> removed(edits.removed.begin(), edits.removed.end());
  std::vector<const Waiver*> meant;
  for (const Waiver& waiver : before.entries) {
    if (const auto renewed = edits.renewed.find(&waiver); !removed.contains(&waiver)) {
      meant.push_back(renewed != edits.renewed.end() ? &renewed->second : &waiver);
    }
  }
  for (const Waiver& waiver : edits.added) {
    meant.push_back(&waiver);
  }
  return std::ranges::equal(parse(source), meant, [](const Waiver& a, const Waiver* b) {
    return std::tie(a.key, a.reason, a.content) == std::tie(b->key, b->reason, b->content);
  });
} catch (const InputError&) {
  return false;
}

}  // namespace

ir::Source read_waiver_text(const ir::FileSystem& files, const std::string& path) {
  const std::error_code error = files.status(path).error;
  return error == std::errc::no_such_file_or_directory || error == std::errc::not_a_directory
             ? ir::Source{path, ""}
             : ir::read_source(files, path);
}

Waivers parse_waivers(ir::Source source) {
  std::vector<Waiver> entries = source.text.empty() ? std::vector<Waiver>() : parse(source);
  return {std::move(source), std::move(entries)};
}

void refuse_changed_waivers(const std::string& path) {
  throw InputError(
      ir::error_in(path, "this file has changed while it was being checked", "try again"));
}

void rewrite_waivers(const Waivers& waivers, const WaiverEdits& edits) {
  const std::string& path = waivers.source.path;
  const ir::Source source{path, edited(waivers.source.text, edits)};
  if (!reads_as_meant(source, waivers, edits)) {
    throw InputError(ir::error_in(path, "this file cannot be edited as it is laid out",
                                  "write each waiver as a [[waiver]] of its own"));
  }
  if (read_waiver_text(ir::disk(), path) != waivers.source) {
    refuse_changed_waivers(path);
  }

  ir::Replacement file(path);
  file.write(source.text);
  file.sync();
  file.commit();
}

}  // namespace crosscheck::engine
