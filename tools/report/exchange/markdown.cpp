#include "tools/report/exchange/markdown.h"

namespace crosscheck::tools {

void write_markdown(const Results& /*results*/, Output& /*output*/) {}

}  // namespace crosscheck::tools
