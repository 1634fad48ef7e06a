#include "tools/report/exchange/junit.h"

namespace crosscheck::tools {

void write_junit(const Results& /*results*/, Output& /*output*/) {}

}  // namespace crosscheck::tools
