#include "engine/eval/operations/iban.h"

#include <algorithm>
#include <array>
#include <string>

#include "ir/base/utf8.h"

namespace crosscheck::engine {

bool is_iban(std::string_view text) {
  constexpr std::size_t shortest = 15;
  constexpr std::array<std::string_view, 17> countries_by_length{"no",
                                                                 "be",
                                                                 "",
                                                                 "dk fi fo gl nl",
                                                                 "mk si",
                                                                 "at ba ee kz lt lu",
                                                                 "ch cr hr li lv",
                                                                 "bg bh de gb ge ie me rs",
                                                                 "ae gi il",
                                                                 "ad cz es md pk ro sa se sk tn vg",
                                                                 "pt",
                                                                 "is tr",
                                                                 "fr gr it mc mr sm",
                                                                 "al az cy do gt hu lb pl",
                                                                 "br ps qa",
                                                                 "jo kw mu",
                                                                 "mt"};
  constexpr std::string_view digits = "0123456789abcdefghijklmnopqrstuvwxyz";

  std::string number = ir::to_lower(text);
  std::erase(number, ' ');
  if (number.size() - shortest >= countries_by_length.size() ||
      number.find_first_not_of(digits) != std::string::npos ||
      countries_by_length[number.size() - shortest].find(number.substr(0, 2)) ==
          std::string_view::npos) {
    return false;
  }

  std::rotate(number.begin(), number.begin() + 4, number.end());
  std::size_t remainder = 0;
  for (const char character : number) {
    const std::size_t value = digits.find(character);
    remainder = (remainder * (value < 10 ? 10 : 100) + value) % 97;
  }
  return remainder == 1;
}

}  // namespace crosscheck::engine
