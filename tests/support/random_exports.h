// A list of requirements that is edited at random, and written as other tools would export it. It
// has what makes one part of a file depend on another: IDs with blanks and dots, repeated IDs, rows
// without an ID, decimal marks, columns that few records have, and links in many spellings.
#pragma once

#include <string>
#include <vector>

#include "storage/data_source.h"
#include "tests/support/dice.h"

namespace crosscheck::tests {

inline constexpr const char* export_model = R"(
type part { name string; }
requirement req { id string; text string; mass float; status string; parent set<req>; part part;
                  outline_parent req; })";

/// What `RandomExport` can write.
const std::vector<std::string>& export_layouts();

class RandomExport {
 public:
  RandomExport(std::string layout, Dice& dice);

  std::string path() const;

  /// Empty for a file that is read without one.
  const std::vector<DataSource>& sources() const { return sources_; }

  /// Changes, adds, removes or moves a few records.
  void edit();

  /// Of a workbook, the rows of its sheet.
  std::string text() const;

  /// The file for such a text. It may use the current folder.
  std::string bytes_of(const std::string& text) const;

  /// The text with a few bytes changed.
  std::string damaged(std::string text) const;

 private:
  struct Item {
    std::string id;
    std::string text;
    std::string mass;
    std::string status;
    std::vector<std::string> parents;
    std::string part;
  };

  std::string random_id();
  Item random_item();

  std::string as_csv() const;
  std::string as_rows() const;
  std::string as_reqif() const;
  std::string as_yaml() const;
  std::string as_json() const;
  std::string as_object(const Item& item) const;

  std::string layout_;
  Dice& dice_;
  std::vector<DataSource> sources_;
  std::vector<Item> items_;
  std::string line_end_;
  char separator_;
  bool has_oddities_;
};

}  // namespace crosscheck::tests
