#include "tools/report/html/html.h"

namespace crosscheck::tools {

void write_html(const Results& /*results*/, Output& /*output*/) {}

}  // namespace crosscheck::tools
