#include "tools/report/writer.h"

#include "tools/report/jsonl.h"
#include "tools/report/text.h"

namespace crosscheck::tools {

const std::map<std::string, Writer>& writers() {
  static const std::map<std::string, Writer> table{
      {"jsonl", write_jsonl},
      {"text", write_text},
  };
  return table;
}

}  // namespace crosscheck::tools
