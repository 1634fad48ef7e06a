#include "tools/report/formats.h"

#include "tools/report/exchange/csv.h"
#include "tools/report/exchange/dependencies.h"
#include "tools/report/exchange/dot.h"
#include "tools/report/exchange/junit.h"
#include "tools/report/exchange/markdown.h"
#include "tools/report/exchange/sarif.h"
#include "tools/report/html/html.h"
#include "tools/report/jsonl/jsonl.h"
#include "tools/report/text/text.h"

namespace crosscheck::tools {

const std::map<std::string, Format>& formats() {
  static const std::map<std::string, Format> table{
      {"csv", {".csv", write_csv}},
      {"dependencies", {".gv", write_dependencies}},
      {"dot", {".dot", write_dot}},
      {"html", {".html", write_html}},
      {"jsonl", {".jsonl", write_jsonl, write_jsonl_pass, write_jsonl_failure, false}},
      {"junit", {".xml", write_junit}},
      {"markdown", {".md", write_markdown}},
      {"sarif", {".sarif", write_sarif}},
      {"text", {".txt", write_text, write_text_pass, write_text_failure}},
  };
  return table;
}

}  // namespace crosscheck::tools
