// Seeded random records for the model of random_rules.h, from so few values that many meet.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tests/support/random_rules.h"

namespace crosscheck::tests {

struct RandomRecord {
  std::string type;
  std::size_t number;                         ///< Its ID is the first letter of its type, and this.
  std::map<std::string, std::string> fields;  ///< As JSON.

  std::string json() const;
};

class RandomCorpus {
 public:
  struct Size {
    std::size_t parts = 8;
    std::size_t needs = 12;
    std::size_t checks = 7;
    std::size_t people = 4;
  };

  RandomCorpus(Dice& dice, Size size);

  /// Writes the files below data/ that differ from what was last written, and returns their paths.
  std::vector<std::string> write();

  /// Adds, changes, removes, renames, repeats or moves a record, or renames or removes a file.
  void edit();

 private:
  RandomRecord record(const std::string& type, std::size_t number);
  std::string value(const std::string& field, std::size_t number);
  std::string link(char letter, std::size_t count);
  std::string part(std::size_t count);
  std::string person();
  std::vector<RandomRecord>& some_file();

  template <class Make>
  std::string array(Make make);

  Dice& dice_;
  Size size_;
  std::map<std::string, std::vector<RandomRecord>> files_;
  std::map<std::string, std::string> written_;
};

}  // namespace crosscheck::tests
