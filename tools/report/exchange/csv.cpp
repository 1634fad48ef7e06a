#include "tools/report/exchange/csv.h"

namespace crosscheck::tools {

void write_csv(const Results& /*results*/, Output& /*output*/) {}

}  // namespace crosscheck::tools
