// What the rules that `init` writes find.

#include <gmock/gmock.h>

#include "tests/tools/new_project.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class StarterRules : public NewProject {
 protected:
  /// With the IDs A and B.
  Lines check_pair(const std::string& one, const std::string& other) {
    return start("a.csv", "ID;Text\nA;" + one + "\nB;" + other + '\n');
  }
};

TEST_F(StarterRules, FindDuplicatesAndNearOnes) {
  EXPECT_THAT(check_pair("The pump shall start.", "the  pump shall START"),
              ElementsAre("duplicate_text A B"));
  EXPECT_THAT(check_pair("The pump shall start.", "The pump shall stop."), IsEmpty());

  const std::string start = "The pump shall stop soon after the tank level sensor reports ";
  EXPECT_THAT(check_pair(start + "full.", start + "empty."),
              ElementsAre("near_duplicate_text A B"));
  EXPECT_THAT(check_pair(start + "full.", start + "a fault in its own wiring."), IsEmpty());
}

TEST_F(StarterRules, FindConflicts) {
  EXPECT_THAT(check_pair("The door shall open.", "The door shall not open."),
              ElementsAre("negated_twin A B"));
  EXPECT_THAT(check_pair("The door shall open.", "The door shall not close."), IsEmpty());
  EXPECT_THAT(check_pair("It shall stop in 2 s.", "It shall stop in 2.5 s."),
              ElementsAre("conflicting_numbers A B"));
  EXPECT_THAT(check_pair("It shall stop in 2 s.", "It shall start in 3 s."), IsEmpty());
}

TEST_F(StarterRules, FindWeakAndEmptyTexts) {
  EXPECT_THAT(check_pair("It shall be fast.", "It shall fasten the belt."),
              ElementsAre("weak_wording A"));
  EXPECT_THAT(check_pair(" ", "x"), ElementsAre("empty_text A"));
  EXPECT_THAT(check_pair("", ""), ElementsAre("empty_text A", "empty_text B"));
}

TEST_F(StarterRules, FindCyclesWithinOneLinkField) {
  EXPECT_THAT(start("a.csv", "ID,Text,Parent\nA,a,B\nB,b,A\nC,c,A\nD,d,D\n"),
              ElementsAre("link_cycle A", "link_cycle B", "link_cycle D"));
  EXPECT_THAT(start("a.csv", "ID,Text,Parent,Children,Related\nA,a,,B,B\nB,b,A,,A\n"), IsEmpty());
  EXPECT_THAT(start("a.csv", "ID,Text,for\nA,a,A\nB,b,A\n"), ElementsAre("link_cycle A"));
}

}  // namespace
}  // namespace crosscheck::tests
