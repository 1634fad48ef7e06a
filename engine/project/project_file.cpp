#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "engine/project.h"
#include "engine/project/option_table.h"
#include "engine/project/toml.h"
#include "storage/load/formats.h"

namespace crosscheck {
namespace {

namespace fs = std::filesystem;
using engine::GivenOptions;
using engine::OptionRow;
using engine::TomlValue;

constexpr std::int64_t format_version = 1;
constexpr const char* options_prefix = "options.";

/// Adds the keys that the table of options has just below the prefix.
std::vector<std::string> keys_in(std::string_view prefix, std::vector<std::string> keys) {
  for (const OptionRow& row : engine::option_table()) {
    if (!row.key.empty() && row.key.starts_with(prefix) &&
        row.key.find('.', prefix.size()) == std::string::npos) {
      keys.emplace_back(row.key.substr(prefix.size()));
    }
  }
  return keys;
}

const OptionRow* row_with_key(std::string_view key) {
  const auto found = std::ranges::find(engine::option_table(), key, &OptionRow::key);
  return found != engine::option_table().end() ? &*found : nullptr;
}

class ProjectReader {
 public:
  explicit ProjectReader(const ir::Source& source)
      : toml_(source), folder_(fs::path(source.path).parent_path()) {}

  ProjectFile read() const {
    const TomlValue& root = toml_.root();
    toml_.check_version(format_version);
    toml_.check_keys(root, keys_in("", {"version", "options", "source", "validator", "constants"}));

    ProjectFile file;
    file.project.waivers = folder_ / waivers_file_name;
    GivenOptions given;
    for (const TomlValue& value : root.members) {
      if (value.key == "options") {
        toml_.check_keys(value, keys_in(options_prefix, {}));
        for (const TomlValue& member : value.members) {
          option(*row_with_key(options_prefix + member.key), member, given);
        }
      } else if (const OptionRow* row = row_with_key(value.key)) {
        option(*row, value, given);
      } else {
        input_table(value, file.project);
      }
    }
    apply_options(given, file);
    return file;
  }

 private:
  void option(const OptionRow& row, const TomlValue& value, GivenOptions& given) const {
    std::visit([&](auto member) { this->read_into(given.*member, row, value); }, row.member);
  }

  void read_into(std::string& text, const OptionRow& row, const TomlValue& value) const {
    text = resolved(row, value,
                    row.choices.empty() ? toml_.string(value) : toml_.choice(value, row.choices));
  }

  void read_into(std::vector<std::string>& texts, const OptionRow& row,
                 const TomlValue& value) const {
    for (const std::string& text : toml_.strings(value)) {
      texts.push_back(resolved(row, value, text));
    }
  }

  void read_into(std::optional<std::size_t>& number, const OptionRow& row,
                 const TomlValue& value) const {
    number = toml_.number(value, row.range.least, row.range.most);
  }

  void read_into(bool& flag, const OptionRow& /*row*/, const TomlValue& value) const {
    flag = toml_.boolean(value);
  }

  std::string resolved(const OptionRow& row, const TomlValue& value,
                       const std::string& text) const {
    using Text = OptionRow::Text;
    if (row.text == Text::report) {
      const std::size_t name_end = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz");
      const std::size_t start =
          name_end != std::string::npos && text[name_end] == '=' ? name_end + 1 : 0;
      return text.substr(0, start) + path(value, text.substr(start));
    }
    return row.text == Text::path || row.text == Text::many_paths ? path(value, text) : text;
  }

  void input_table(const TomlValue& value, Project& project) const {
    if (value.key == "source") {
      for (const TomlValue& table : toml_.tables(value)) {
        project.sources.push_back(source(table));
      }
    } else if (value.key == "constants") {
      for (const TomlValue& entry : toml_.table(value)) {
        project.constants[entry.key] = toml_.string(entry);
      }
    } else if (value.key == "validator") {
      for (const TomlValue& table : toml_.tables(value)) {
        project.validators.push_back(validator(table));
      }
    }
  }

  std::string path(const TomlValue& value, const std::string& written) const {
    if (written.empty() || written.find('\0') != std::string::npos) {
      toml_.fail(value.position, "this is not a path", "name a file or folder");
    }
    return folder_ / written;
  }

  std::vector<std::string> paths(const TomlValue& value) const {
    std::vector<std::string> found = toml_.strings(value);
    for (std::string& each : found) {
      each = path(value, each);
    }
    return found;
  }

  ScriptBinding validator(const TomlValue& table) const {
    toml_.check_keys(table, {"script", "type"});
    const TomlValue* script = table.find("script");
    const TomlValue* type = table.find("type");
    if (script == nullptr || type == nullptr || !toml_.string(*script).ends_with(".vld")) {
      toml_.fail(table.position, "a validator needs a script that ends in .vld, and a type",
                 R"(write script = "checks.vld" and type = "req")");
    }
    return {path(*script, toml_.string(*script)), toml_.string(*type)};
  }

  DataSource source(const TomlValue& table) const {
    using Text = std::string DataSource::*;
    static const std::map<std::string, Text> texts{{"type", &DataSource::type},
                                                   {"encoding", &DataSource::encoding},
                                                   {"needs_version", &DataSource::needs_version},
                                                   {"list_separator", &DataSource::list_separator}};
    toml_.check_keys(table, {"path", "type", "columns", "sentence", "sheets", "where", "format",
                             "encoding", "separator", "header_row", "decimal", "list_separator",
                             "numbered", "needs_version"});
    if (table.find("path") == nullptr) {
      toml_.fail(table.position, "this source names no files", R"(add path = "requirements.csv")");
    }

    DataSource source;
    for (const TomlValue& value : table.members) {
      if (const auto text = texts.find(value.key); text != texts.end()) {
        source.*text->second = toml_.string(value);
      } else if (value.key == "columns" || value.key == "where") {
        for (const TomlValue& entry : toml_.table(value)) {
          (value.key == "where" ? source.where : source.columns)[entry.key] = toml_.strings(entry);
        }
      } else {
        setting(value, source);
      }
    }
    return source;
  }

  void setting(const TomlValue& value, DataSource& source) const {
    if (value.key == "path") {
      source.paths = paths(value);
    } else if (value.key == "sheets" || value.key == "sentence") {
      (value.key == "sheets" ? source.sheets : source.sentence) = toml_.strings(value);
    } else if (value.key == "format") {
      source.format = toml_.choice(value, storage::format_names());
    } else if (value.key == "decimal") {
      source.decimal = toml_.choice(value, {".", ","});
    } else if (value.key == "header_row") {
      source.header_row = toml_.number(value, 1, engine::NumberRange::unlimited);
    } else if (value.key == "numbered") {
      source.numbered = toml_.boolean(value);
    } else if (source.separator = toml_.string(value); !is_separator(source.separator)) {
      toml_.fail(value.position,
                 "a separator is one character of ASCII, and no quote or line break",
                 R"(write it like ";" or "\t")");
    }
  }

  engine::TomlFile toml_;
  fs::path folder_;
};

}  // namespace

ProjectFile read_project_file(const std::string& path) {
  const ir::FileSystem& files = ir::disk();
  fs::path file = path;
  if (path.empty() || files.status(path).is(ir::FileKind::folder)) {
    file = (file / project_file_name).lexically_normal();
  }
  if (!files.exists(file)) {
    throw InputError(ir::error_in(
        file, "there is no such project",
        "start one with 'crosscheck init FILE', or name files with --rules and --data"));
  }

  return parse_project_file(file, ir::read_source(files, file).text);
}

std::string find_project_file() {
  std::error_code error;
  fs::path up;
  for (fs::path folder = fs::current_path(error); !error; folder = folder.parent_path()) {
    if (ir::disk().exists(up / project_file_name)) {
      return up / project_file_name;
    }
    if (!folder.has_relative_path()) {
      break;
    }
    up /= "..";
  }
  return {};
}

ProjectFile parse_project_file(const std::string& path, const std::string& text) {
  const ir::Source source{path, text};
  ProjectFile file = ProjectReader(source).read();
  file.project.file = path;
  return file;
}

}  // namespace crosscheck
