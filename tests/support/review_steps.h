// The steps of a review in the current folder: editing files, and reading what `watch` then says.
#pragma once

#include <string>

#include "engine/crosscheck.h"
#include "tests/support/process.h"

namespace crosscheck::tests {

inline constexpr const char* waivers_file = "crosscheck-waivers.toml";

/// rules.txt, data/ and that file.
Project project_with_waivers();

/// Of the first `from`. Throws if there is none.
std::string with_replaced(std::string text, const std::string& from, const std::string& to);

/// These rename, so that a watcher never sees half of the file.
void save_file(const std::string& path, const std::string& text);
void edit_file(const std::string& path, const std::string& from, const std::string& to);

/// The JSON lines of the next pass, without the one that ends it; or its error; or "no pass".
std::string read_pass(Background& watch);

}  // namespace crosscheck::tests
