// Uses the public API alone: prints the number of a project's findings, and an expression's value.
#include <iostream>

#include "engine/crosscheck.h"
#include "engine/matcher.h"
#include "engine/project.h"
#include "engine/validator.h"

int main(int count, char** words) try {
  crosscheck::Checker checker(crosscheck::read_project_file(count > 1 ? words[1] : "").project);
  std::cout << checker.check().summary().findings << ' ' << crosscheck::evaluate("6 * 7").json()
            << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what();
  return 2;
}
