// Builds small files of the formats that other tools write, and runs the program on them.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace crosscheck::tests {

using Lines = std::vector<std::string>;
using Members = std::vector<std::pair<std::string, std::string>>;

std::string utf16(std::u16string_view text, bool is_big_endian);

void write_zip(const std::string& path, const Members& members);

/// A sheet's row of inline strings. A cell that starts with '<' is XML.
std::string xlsx_row(int number, const Lines& cells);

/// Each sheet is a name and its rows. Styles 1 to 4 are a date, a time, `000` and `0.00`.
void write_workbook(const std::string& path, const Members& sheets,
                    const std::string& shared_strings = "");

/// The type "t" has the attributes "id" (ReqIF.ForeignID), "text" (ReqIF.Text) and `attributes`;
/// the relation "r" is called "parent".
std::string reqif(const std::string& objects, const std::string& rest = "",
                  const std::string& attributes = "", const std::string& datatypes = "");
std::string reqif_object(const std::string& key, const std::string& values);
std::string reqif_value(const std::string& datatype, const std::string& attribute,
                        const std::string& value);
std::string reqif_relation(const std::string& source, const std::string& target,
                           const std::string& type = "r");

std::string doorstop_item(const std::string& text, const std::string& links = "[]",
                          bool is_normative = true);

/// For each finding in jsonl: its change if it has one, its rule, its IDs and its detail.
Lines brief(const std::string& jsonl);

/// The same of `crosscheck run ARGUMENTS`, which must be able to check.
Lines findings_of(const std::string& arguments = "");

}  // namespace crosscheck::tests
