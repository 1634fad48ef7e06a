#include "engine/waivers/waiver_file.h"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "engine/project/toml.h"
#include "ir/text/replacement.h"
#include "ir/text/words.h"

namespace crosscheck::engine {
namespace {

constexpr std::int64_t format_version = 1;

constexpr const char* preamble =
    R"(# Findings that were reviewed and accepted. Keep this file under version control.
# A waiver lapses when what its rule reads of the records changes; without 'content' it never does.
version = 1
)";

Waiver parse_waiver(const TomlFile& toml, const TomlValue& table) {
  toml.check_keys(table, {"rule", "records", "detail", "reason", "content"});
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

  Waiver waiver{
      {toml.string(required("rule")), toml.strings(required("records")), optional("detail")},
      toml.string(required("reason")),
      optional("content"),
      table.position.line,
      table.last_line};
  if (ir::trim(waiver.reason).empty()) {
    toml.fail(required("reason").position, "this reason is empty",
              "say why the finding is acceptable");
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
  toml.check_version(format_version);
  toml.check_keys(toml.root(), {"version", "waiver"});
  std::vector<Waiver> entries;
  if (const TomlValue* list = toml.root().find("waiver")) {
    for (const TomlValue& table : toml.tables(*list)) {
      entries.push_back(parse_waiver(toml, table));
    }
  }
  return entries;
}

std::string format(const Waiver& waiver) {
  const auto line = [](const char* key, const std::string& text) {
    return text.empty() ? "" : fmt::format("{} = {}\n", key, toml_string(text));
  };
  return fmt::format("\n[[waiver]]\n{}records = {}\n{}{}{}", line("rule", waiver.key.rule),
                     toml_strings(waiver.key.records), line("detail", waiver.key.detail),
                     line("reason", waiver.reason), line("content", waiver.content));
}

/// Each goes with the empty line before it.
std::string without(std::string_view text, std::span<const Waiver* const> removed) {
  std::vector<bool> is_removed(std::ranges::count(text, '\n') + 3);
  for (const Waiver* waiver : removed) {
    std::fill_n(is_removed.begin() + static_cast<std::ptrdiff_t>(waiver->first_line),
                waiver->last_line + 1 - waiver->first_line, true);
  }
  std::string kept;
  for (std::size_t line = 1; !text.empty(); ++line) {
    const std::string_view next = text.substr(0, offset_of_line(text, 2));
    if (!is_removed[line] && !(is_removed[line + 1] && ir::trim(next).empty())) {
      kept += next;
    }
    text.remove_prefix(next.size());
  }
  return kept;
}

}  // namespace

std::shared_ptr<const Waivers> read_waivers(const std::string& path,
                                            std::shared_ptr<const Waivers> known) {
  std::error_code error;
  ir::Source source =
      std::filesystem::exists(path, error) || error ? ir::read_source(path) : ir::Source{path, ""};
  if (known && known->source == source) {
    return known;
  }
  std::vector<Waiver> entries = source.text.empty() ? std::vector<Waiver>() : parse(source);
  return std::make_shared<Waivers>(Waivers{std::move(source), std::move(entries)});
}

void rewrite_waivers(const Waivers& waivers, std::span<const Waiver* const> removed,
                     std::span<const Waiver> added) {
  const std::string& path = waivers.source.path;
  ir::Source source{path,
                    waivers.source.text.empty() ? preamble : without(waivers.source.text, removed)};
  source.text += source.text.ends_with('\n') ? "" : "\n";
  const bool has_returns = source.text.ends_with("\r\n");
  for (const Waiver& waiver : added) {
    for (const char character : format(waiver)) {
      source.text.append(has_returns && character == '\n' ? 1 : 0, '\r').push_back(character);
    }
  }

  std::optional<std::size_t> count;
  try {
    count = parse(source).size();
  } catch (const InputError&) {
    count.reset();
  }
  if (count != waivers.entries.size() - removed.size() + added.size()) {
    throw InputError(ir::error_in(path, "this file cannot be edited as it is laid out",
                                  "write each waiver as a [[waiver]] of its own"));
  }
  if (read_waivers(path)->source != waivers.source) {
    throw InputError(
        ir::error_in(path, "this file has changed while it was being checked", "try again"));
  }

  ir::Replacement file(path);
  file.write(source.text);
  file.sync();
  file.commit();
}

}  // namespace crosscheck::engine
