// Seeded random records for the model of random_rules.h, from so few values that many meet.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tests/support/random_rules.h"

namespace crosscheck::tests {

struct RandomRecord {
  std::string type;
  std::string id;
  std::map<std::string, std::string> fields;  ///< As JSON.

  std::string json() const;
};

class RandomCorpus {
 public:
  struct Size {
    std::size_t parts = 8;
    std::size_t needs = 12;
    std::size_t checks = 7;
  };

  RandomCorpus(Dice& dice, Size size);

  /// Writes each file below data/.
  void write() const;

  std::map<std::string, std::vector<RandomRecord>> files;

 private:
  RandomRecord record(const std::string& type, std::size_t number);
  std::string value(const std::string& field, std::size_t number);
  std::string link(char letter, std::size_t count);
  std::string part(std::size_t count);

  template <class Make>
  std::string array(Make make);

  Dice& dice_;
  Size size_;
};

}  // namespace crosscheck::tests
