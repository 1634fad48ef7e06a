#include "tools/report/destinations.h"

#include <filesystem>
#include <set>

#include <fmt/format.h>

#include "ir/base/wording.h"
#include "ir/source/source.h"

namespace crosscheck::tools {

Destination parse_destination(const std::string& text) {
  const std::size_t name_end = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz");
  const bool is_named = name_end != std::string::npos && text[name_end] == '=';
  for (const auto& [name, format] : formats()) {
    if (is_named ? text.substr(0, name_end) == name && name_end + 1 < text.size()
                 : text.ends_with(format.extension)) {
      return {name, text.substr(is_named ? name_end + 1 : 0)};
    }
  }
  throw InputError(
      ir::error_in({}, fmt::format("the report '{}' names no format and file", text),
                   "write FORMAT=FILE, with " + ir::quoted_list(ir::names_in(formats()), "or")));
}

Destinations::Destinations(const std::vector<Destination>& wanted, Output::Mode mode) {
  std::set<std::filesystem::path> files;
  for (const auto& [name, path] : wanted) {
    std::error_code ignored;
    if (!files
             .insert(path.empty() || path == "-" ? ""
                                                 : std::filesystem::weakly_canonical(
                                                       std::filesystem::absolute(path), ignored))
             .second) {
      throw InputError(ir::error_in(path, "two reports would be written to the same place",
                                    "give each a file of its own"));
    }
    Open& open = open_.emplace_back();
    open.format = &formats().at(name);
    open.path = path;
    open.output.emplace(path, open.format->write_pass != nullptr ? mode : Output::Mode::whole);
  }
}

void Destinations::write(const Results& results, bool is_durable) {
  for (Open& open : open_) {
    open.format->write(results, *open.output);
  }
  for (Open& open : open_) {
    open.output->commit(is_durable);
  }
}

void Destinations::write_pass(const Pass& pass) {
  // Files first, so that they are there when a reader of the stream hears of the pass.
  for (Open& open : open_) {
    if (open.format->write_pass == nullptr) {
      open.format->write({pass.results.report, nullptr, pass.results.shown},
                         open.output.emplace(open.path));
      open.output->commit();
    }
  }
  for (Open& open : open_) {
    if (open.format->write_pass != nullptr) {
      open.format->write_pass(pass, *open.output);
    }
  }
}

void Destinations::write_failed_pass(const InputError& error) {
  for (Open& open : open_) {
    if (open.format->write_failed_pass != nullptr) {
      open.format->write_failed_pass(error, *open.output);
    }
  }
}

}  // namespace crosscheck::tools
