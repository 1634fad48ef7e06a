#include "tools/report/exchange/sarif.h"

namespace crosscheck::tools {

void write_sarif(const Results& /*results*/, Output& /*output*/) {}

}  // namespace crosscheck::tools
