#include "tools/report/exchange/dot.h"

namespace crosscheck::tools {

void write_dot(const Results& /*results*/, Output& /*output*/) {}

}  // namespace crosscheck::tools
