#include "tools/report/format.h"

#include "tools/report/jsonl.h"
#include "tools/report/text.h"

namespace crosscheck::tools {

const std::map<std::string, Format>& formats() {
  static const std::map<std::string, Format> table{
      {"jsonl", {".jsonl", write_jsonl, write_jsonl_pass, write_jsonl_failure}},
      {"text", {".txt", write_text, write_text_pass, write_text_failure}},
  };
  return table;
}

}  // namespace crosscheck::tools
