#include "storage/load/formats.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <limits>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/source/source.h"
#include "storage/readers/bind/document_reader.h"
#include "storage/readers/json/dialect.h"
#include "storage/readers/json/json_reader.h"
#include "storage/readers/reqif/reqif.h"
#include "storage/readers/tables/csv.h"
#include "storage/readers/tables/xlsx.h"
#include "storage/readers/trees/needs.h"
#include "storage/readers/trees/tree.h"

namespace crosscheck::storage {
namespace {

struct Format {
  std::string_view name;
  std::array<std::string_view, 3> extensions;
  void (*open)(const Input& input, Document& document);
};

constexpr std::array all_formats{
    Format{"json", {".json", ".jsonl", ".ndjson"}, formats::open_json},
    Format{"csv", {".csv", ".tsv", ".tab"}, formats::open_csv},
    Format{"xlsx", {".xlsx", ".xlsm"}, formats::open_xlsx},
    Format{"reqif", {".reqif", ".reqifz"}, formats::open_reqif},
    Format{"yaml", {".yaml", ".yml"}, formats::open_yaml},
    Format{"needs", {}, formats::open_needs},
};

/// It is not in the table, as it has a Reader of its own.
constexpr std::string_view own_json = "Crosscheck's JSON";

std::string extension_of(const std::string& path) {
  return ir::to_lower(std::filesystem::path(path).extension().native());
}

const Format* find_by_extension(const std::string& path) {
  const std::string extension = extension_of(path);
  const auto* found = std::ranges::find_if(all_formats, [&](const Format& format) {
    return !extension.empty() && std::ranges::count(format.extensions, extension) > 0;
  });
  return found == all_formats.end() ? nullptr : found;
}

/// What a file holds decides where its name does not.
std::string_view guess_format(const std::string& path, std::string_view text) {
  if (const Format* format = find_by_extension(path); format != nullptr && format->name != "json") {
    return format->name;
  }
  const std::string extension = extension_of(path);
  const std::string_view start =
      text.substr(std::min(text.find_first_not_of(" \t\r\n"), text.size()), 4096);
  if (extension == ".xls" || extension == ".ods") {
    return "xlsx";  // whose parser says how to save it
  }
  if (start.starts_with('<') && start.find("REQ-IF") != std::string_view::npos) {
    return "reqif";
  }
  if (extension == ".txt" && !start.empty() && start.find_first_of("[{") != 0) {
    return "csv";
  }
  return formats::is_needs_export(text) ? "needs" : "json";
}

std::unique_ptr<Document> open_as(std::string_view name, const Input& input) {
  const auto* format = std::ranges::find(all_formats, name, &Format::name);
  if (format == all_formats.end()) {
    throw InputError(ir::error_in(input.path, fmt::format("unknown format '{}'", name)));
  }
  auto document = std::make_unique<Document>(input, name);
  format->open(input, *document);
  return document;
}

}  // namespace

std::vector<std::string> data_extensions() {
  std::vector<std::string> extensions;
  for (const Format& format : all_formats) {
    extensions.insert(extensions.end(), format.extensions.begin(),
                      std::ranges::find(format.extensions, ""));
  }
  return extensions;
}

bool has_data_extension(const std::string& path) {
  return find_by_extension(path) != nullptr;
}

std::vector<std::string> format_names() {
  std::vector<std::string> names;
  for (const Format& format : all_formats) {
    names.emplace_back(format.name);
  }
  return names;
}

Digest digest_of_settings(const std::string& path, std::span<const DataSource* const> sources) {
  // A file's name can be, or be part of, the IDs of its records.
  const Format* format = find_by_extension(path);
  const bool is_own_json = sources.empty() && format == all_formats.data();
  std::string text = is_own_json ? "" : std::filesystem::path(path).filename().string();

  const auto add = [&](const DataSource::Names& names) {
    for (const std::string& name : names) {
      text += fmt::format("{}:{}", name.size(), name);
    }
    text += ';';
  };
  for (const DataSource* source : sources) {
    add({source->type, source->format, source->encoding, source->separator, source->needs_version,
         source->decimal, source->list_separator,
         fmt::format("{} {} {} {}", source->header_row, source->numbered, source->where.size(),
                     source->columns.size())});
    add(source->sheets);
    add(source->sentence);
    for (const auto* table : {&source->where, &source->columns}) {
      for (const auto& [key, names] : *table) {
        add({key});
        add(names);
      }
    }
  }
  return digest_of(text);
}

std::string_view format_of(const DataFile& file, std::string_view text, const ir::Model& model) {
  if (!file.sources.empty() && !file.sources.front()->format.empty()) {
    return file.sources.front()->format;
  }
  const std::string_view format = guess_format(file.path, text);
  const bool is_own =
      format == "json" && file.sources.empty() && !json::has_foreign_object(text, model, 1);
  return is_own ? own_json : format;
}

std::optional<std::string_view> other_format(std::string_view format, std::string_view text,
                                             const ir::Model& model) {
  if (format == own_json &&
      json::has_foreign_object(text, model, std::numeric_limits<std::size_t>::max())) {
    return "json";
  }
  return std::nullopt;
}

std::unique_ptr<Reader> open_reader(std::string_view format, const DataFile& file,
                                    const FileText& text, const ir::Model& model, Cutting cutting) {
  if (format == own_json) {
    return json::open(file.path, text.text(), model, cutting);
  }

  static const DataSource no_settings;
  const std::vector<const DataSource*> sources =
      file.sources.empty() ? std::vector{&no_settings} : file.sources;
  return bind_document(
      open_as(format, {file.path, text, sources, wanted_columns(sources, model), cutting}), sources,
      model);
}

std::unique_ptr<Document> open_document(const std::string& path, const FileText& text,
                                        const DataSource& source, Cutting cutting) {
  return open_as(source.format.empty() ? guess_format(path, text.text()) : source.format,
                 {path, text, {&source}, {}, cutting});
}

}  // namespace crosscheck::storage
