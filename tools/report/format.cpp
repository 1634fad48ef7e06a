#include "tools/report/format.h"

#include "tools/report/jsonl.h"
#include "tools/report/text.h"

namespace crosscheck::tools {

const std::map<std::string, MakeWriter>& formats() {
  static const std::map<std::string, MakeWriter> table{
      {"jsonl", make_jsonl_writer},
      {"text", make_text_writer},
  };
  return table;
}

}  // namespace crosscheck::tools
