#include "tools/report/html/html.h"

#include <string>
#include <string_view>

#include "tools/report/html/page_data.h"

namespace crosscheck::tools {

// The files of page/, embedded by tools/CMakeLists.txt.
extern const std::string_view page_html;
extern const std::string_view page_css;
extern const std::string_view page_overview_css;
extern const std::string_view page_list_css;
extern const std::string_view page_finding_css;
extern const std::string_view page_graphs_css;
extern const std::string_view page_media_css;
extern const std::string_view page_dom_js;
extern const std::string_view page_model_js;
extern const std::string_view page_words_js;
extern const std::string_view page_list_js;
extern const std::string_view page_graphs_js;
extern const std::string_view page_overview_js;
extern const std::string_view page_finding_js;
extern const std::string_view page_findings_js;
extern const std::string_view page_requirements_js;
extern const std::string_view page_main_js;

namespace {

/// Writes the page up to a slot, and moves past the slot.
void write_up_to(std::string_view slot, std::string_view& page, Output& output) {
  const std::size_t at = page.find(slot);
  output.write(page.substr(0, at));
  page.remove_prefix(at + slot.size());
}

/// Without a '<', no text can end its script element or open a comment there. JSON has that
/// character only in strings, where it may be escaped.
std::string without_markup(std::string_view json) {
  std::string safe;
  safe.reserve(json.size());
  for (std::size_t at = 0; (at = json.find('<')) != std::string_view::npos;) {
    safe.append(json.substr(0, at)).append("\\u003c");
    json.remove_prefix(at + 1);
  }
  safe += json;
  return safe;
}

}  // namespace

void write_html(const Results& results, Output& output) {
  const std::string data = without_markup(page_data(results));

  std::string_view page = page_html;
  write_up_to("{{style}}", page, output);
  for (const std::string_view style : {page_css, page_overview_css, page_list_css, page_finding_css,
                                       page_graphs_css, page_media_css}) {
    output.write(style);
  }
  write_up_to("{{data}}", page, output);
  output.write(data);
  write_up_to("{{script}}", page, output);
  for (const std::string_view script :
       {page_dom_js, page_model_js, page_words_js, page_list_js, page_graphs_js, page_overview_js,
        page_finding_js, page_findings_js, page_requirements_js, page_main_js}) {
    output.write(script);
  }
  output.write(page);
}

}  // namespace crosscheck::tools
