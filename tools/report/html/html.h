// The report as one page that needs no other file and no network. The files of page/ are copied
// into it unchanged; all that comes from the user is in one block of JSON (page_data.h).
#pragma once

#include "tools/report/common/format.h"

namespace crosscheck::tools {

void write_html(const Results& results, Output& output);

}  // namespace crosscheck::tools
