// The results as the JSON that page/model.js reads. It holds no times, so a run always gives the
// same bytes. What may repeat is stored once, and named by its position: S in "strings", R in
// "records", O in "outlines".
//
//   summary   the totals, and which links were left out
//   rules     each rule's annotations and status; an operation has outcome, isComputation,
//             runsAfter and messages too
//   groups    {rule, state, severity, total, findings}: those of one rule in one state
//     finding   [[R...], S message, explanation, {detail, error, reason, errorType, places,
//               edits}]; the last is there only if it has a member
//     explanation   [O, S value...]; null if there is none, false if it was left out
//   outlines  [[depth, S text, truth]...]: an explanation's steps, parents first. Most findings of
//             a rule share one. A step whose truth is null takes the explanation's next value
//   records   ["TYPE@ID", S sentence, S file, line]
//   links     [R from, S field, R to]
#pragma once

#include <string>

#include "tools/report/common/format.h"

namespace crosscheck::tools {

std::string page_data(const Results& results);

}  // namespace crosscheck::tools
