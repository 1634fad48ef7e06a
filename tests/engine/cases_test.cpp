// Runs the text files of tests/cases, whose format docs/development.md describes.

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>
#include <sstream>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/check.h"
#include "tests/support/paths.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

namespace fs = std::filesystem;

struct Case {
  std::string name;
  std::map<std::string, std::string> sections;
};

std::vector<Case> read_cases(const fs::path& path) {
  std::vector<Case> cases;
  std::string* section = nullptr;
  std::istringstream lines(read_file(path));
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("=== ")) {
      section = &cases.emplace_back(Case{line.substr(4), {}}).sections["rules.txt"];
    } else if (line.starts_with("--- ")) {
      section = &cases.back().sections[line.substr(4)];
    } else if (section != nullptr && !line.empty()) {
      *section += line + '\n';
    }
  }
  return cases;
}

std::vector<std::string> case_files() {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(source_path("tests/cases"))) {
    names.push_back(entry.path().stem());
  }
  std::ranges::sort(names);
  return names;
}

Options options_of(const std::string& section) {
  Options options;
  std::istringstream words(section);
  for (std::string name; words >> name;) {
    words >> (name == "max-length" ? options.max_length : options.max_findings);
  }
  return options;
}

std::string joined(const Lines& lines) {
  return lines.empty() ? "" : fmt::format("{}\n", fmt::join(lines, "\n"));
}

std::string without_blank_lines(std::string text) {
  for (std::size_t at = 0; (at = text.find("\n\n", at)) != std::string::npos;) {
    text.erase(at, 1);
  }
  return text;
}

/// Starts with no data, and updates after each file is added, the last file first.
Lines check_file_by_file(const Options& options) {
  fs::rename("data", "waiting");
  fs::create_directory("data");
  std::set<fs::path, std::greater<>> files(fs::directory_iterator("waiting"), {});

  Checker checker(current_project(), options);
  checker.update();
  for (const fs::path& file : files) {
    fs::rename(file, "data" / file.filename());
    checker.update();
  }
  return describe(checker.report());
}

void run_case(Case given) {
  const Workspace workspace;
  for (const auto& [name, text] : given.sections) {
    if (name.find_first_of("./") != std::string::npos) {
      write_file(name, text);
    }
  }

  Options options = options_of(given.sections["options"]);
  if (given.sections.contains("ir")) {
    EXPECT_EQ(without_blank_lines(Definitions({.definitions = {"rules.txt"}}).print_ir()),
              given.sections["ir"]);
    return;
  }
  if (given.sections.contains("plan")) {
    EXPECT_EQ(without_blank_lines(
                  Definitions({.definitions = {"rules.txt"}}).print_plans(options.max_length)),
              given.sections["plan"]);
    return;
  }

  for (const auto& [naive, threads] : {std::pair(true, 1U), {false, 1U}, {false, 5U}}) {
    options.naive = naive;
    options.threads = threads;
    options.use = threads == 1 ? Options::Use::updates : Options::Use::findings_only;
    const Checked checked = check(options);
    ASSERT_EQ(checked.messages, given.sections["messages"]);
    ASSERT_EQ(joined(checked.findings), given.sections["findings"])
        << (naive ? "naive" : "planned");
  }
  if (!given.sections["findings"].empty()) {
    options.use = Options::Use::updates;
    EXPECT_EQ(joined(check_file_by_file(options)), given.sections["findings"]) << "incremental";
  }
}

class Cases : public testing::TestWithParam<std::string> {};

TEST_P(Cases, GiveWhatTheyState) {
  const std::vector<Case> cases = read_cases(source_path("tests/cases/" + GetParam() + ".txt"));
  ASSERT_FALSE(cases.empty());
  for (const Case& each : cases) {
    SCOPED_TRACE(each.name);
    run_case(each);
  }
}

INSTANTIATE_TEST_SUITE_P(Files, Cases, testing::ValuesIn(case_files()),
                         [](const auto& file) { return file.param; });

}  // namespace
}  // namespace crosscheck::tests
