#include "engine/persist/shards/shard_file.h"

#include <filesystem>
#include <stdexcept>

#include <fmt/format.h>

#include "engine/persist/shards/fingerprint.h"
#include "engine/results/report/describe.h"
#include "ir/base/file.h"
#include "ir/base/json.h"

namespace crosscheck::engine {
namespace {

constexpr std::int64_t shard_format_version = 1;
constexpr std::size_t piece_bytes = 1 << 16;
constexpr std::size_t longest_line = std::size_t{256} << 20U;
constexpr std::string_view first_words = R"({"event":"shard",)";

std::string last_line(const storage::Hasher& before) {
  return fmt::format(R"({{"event":"end","checksum":"{:016x}"}})", before.hash());
}

void append_finding(std::string& text, const std::string& rule, const Finding& finding) {
  ir::append_json_string(text += R"({"rule":)", rule);
  text += R"(,"records":[)";
  for (const std::string_view record : finding.records) {
    ir::append_json_string(text += text.back() == '[' ? "" : ",", record);
  }
  text += ']';
  if (!finding.detail.empty()) {
    ir::append_json_string(text += R"(,"detail":)", finding.detail);
  }
  if (!finding.error.empty()) {
    ir::append_json_string(text += R"(,"error":)", finding.error);
  }
  text += "}\n";
}

std::string first_line(const ReviewedResult& share, const Shard& shard) {
  const CheckResult& result = *share.result;
  std::vector<std::pair<std::string, Value>> rules;
  for (std::size_t i = 0; i < result.rules.size(); ++i) {
    const ir::Rule& rule = result.program().rules[i];
    if (result.rules[i].is_checked() && !rule.operation) {
      rules.emplace_back(rule.name, result.rules[i].is_complete);
    }
  }
  return fmt::format(
      R"({}"version":{},"shard":{},"of":{},"crosscheck":"{}","inputs":{},"complete":{},"origin":{}}})"
      "\n",
      first_words, shard_format_version, shard.index, shard.count, version(),
      fingerprint_of(result.setup, *result.corpus, *share.review.table).json(),
      Value::object(rules).json(), shard.origin.json());
}

[[noreturn]] void refuse_as_damaged(const std::string& path, std::size_t line = 0) {
  Diagnostic error = ir::error_in(path, "this shard is cut off or damaged", "run it again");
  error.line = line;
  throw InputError(std::move(error));
}

void require_shard(const std::string& path, const ir::InputFile& file) {
  if (!file.size()) {
    throw InputError(ir::error_in(path, "a shard must be a plain file",
                                  "name the files that 'run --shard I/N -o FILE' wrote"));
  }
  std::string start(std::min(first_words.size(), *file.size()), '\0');
  file.read_at(0, start);
  if (!first_words.starts_with(start)) {
    throw InputError(ir::error_in(path, "this is not the report of a shard",
                                  "write one with 'crosscheck run --shard I/N -o FILE'"));
  }
}

/// Visits all lines but the last, and returns that one once it has proved the others whole.
std::string read_lines(
    const std::string& path,
    const std::function<void(std::size_t number, std::string_view line)>& visit) {
  const ir::InputFile file(path);
  require_shard(path, file);

  storage::Hasher hasher;
  std::size_t number = 0;
  std::string unread;
  for (std::size_t offset = 0, size = *file.size(); offset < size;) {
    const std::size_t kept = unread.size();
    unread.resize(kept + std::min(piece_bytes, size - offset));
    file.read_at(offset, std::span(unread).subspan(kept));
    offset += unread.size() - kept;

    std::size_t begin = 0;
    for (std::size_t end = unread.find('\n', kept); end != std::string::npos;
         begin = end + 1, end = unread.find('\n', begin)) {
      const std::string_view line = std::string_view(unread).substr(begin, end - begin);
      if (offset == size && end + 1 == unread.size() && line == last_line(hasher)) {
        return std::string(line);
      }
      hasher.add({line.data(), line.size() + 1});
      visit(++number, line);
    }
    if (unread.erase(0, begin).size() > longest_line) {
      break;
    }
  }
  refuse_as_damaged(path);
}

/// Turns what `use` finds wrong with a line into an error at that line.
template <class Use>
void use_line(const std::string& path, std::size_t number, Use use) {
  try {
    use();
  } catch (const InputError&) {
    refuse_as_damaged(path, number);
  } catch (const std::invalid_argument&) {
    refuse_as_damaged(path, number);
  } catch (const std::bad_optional_access&) {
    refuse_as_damaged(path, number);
  }
}

void read_header(const Value& header, ShardFile& file) {
  const auto number = [&](const char* key, std::size_t most) {
    const auto found = static_cast<std::size_t>(header.find(key).value().integer());
    return found >= 1 && found <= most ? found : throw std::invalid_argument(key);
  };
  file.shard.count = number("of", Shard::max_count);
  file.shard.index = number("shard", file.shard.count);
  file.shard.origin = header.find("origin").value();
  file.program = header.find("crosscheck").value().string();

  file.fingerprint = header.find("inputs").value();
  if (file.fingerprint.kind() != Value::Kind::object) {
    throw std::invalid_argument("inputs");
  }
  const Value rules = header.find("complete").value();
  for (std::size_t i = 0; i < rules.size(); ++i) {
    file.is_complete.emplace(rules.key(i), rules.at(i).boolean());
  }
}

}  // namespace

void write_shard_file(const ReviewedResult& share, const Shard& shard,
                      const std::function<void(std::string_view)>& write) {
  const CheckResult& result = *share.result;
  const ir::Program& program = result.program();
  storage::Hasher hasher;
  std::string text = first_line(share, shard);
  const auto flush = [&] {
    hasher.add(text);
    write(text);
    text.clear();
  };

  Finding finding;
  for (std::size_t rule = 0; rule < program.rules.size(); ++rule) {
    const FindingList& list = *result.rules[rule].findings.as_list();
    for (std::size_t i = 0; i < list.size(); ++i) {
      describe(*result.corpus, program, list, i, finding);
      append_finding(text, program.rules[rule].name, finding);
      if (text.size() > piece_bytes) {
        flush();
      }
    }
  }
  flush();
  write(last_line(hasher) + '\n');
}

ShardFile::ShardFile(std::string of_path) : path(std::move(of_path)) {
  std::string header;
  checksum = read_lines(path, [&](std::size_t number, std::string_view line) {
    if (number == 1) {
      header = line;
    }
  });

  absolute_path = std::filesystem::absolute(path);

  bool is_later = false;
  use_line(path, 1, [&] {
    const Value value = Value::parse(header);
    is_later = value.find("version").value().integer() > shard_format_version;
    if (!is_later) {
      read_header(value, *this);
    }
  });
  if (is_later) {
    throw InputError(ir::error_in(path, "a later version of Crosscheck wrote this shard",
                                  "merge with that one"));
  }
}

void ShardFile::for_each_finding(const std::function<void(const FindingLine&)>& visit) const {
  FindingLineParser parser;
  const std::string now = read_lines(absolute_path, [&](std::size_t number, std::string_view line) {
    if (number > 1) {
      use_line(path, number, [&] { visit(parser.parse(line).value()); });
    }
  });
  if (now != checksum) {
    throw InputError(
        ir::error_in(path, "this shard changed while it was being merged", "merge again"));
  }
}

}  // namespace crosscheck::engine
