crosscheck_layer(tools crosscheck_engine CLI11::CLI11)

crosscheck_embed(tools page_html report/html/page/page.html)
crosscheck_embed(tools page_css report/html/page/page.css)
crosscheck_embed(tools page_dom_js report/html/page/dom.js)
crosscheck_embed(tools page_model_js report/html/page/model.js)
crosscheck_embed(tools page_words_js report/html/page/words.js)
crosscheck_embed(tools page_list_js report/html/page/list.js)
crosscheck_embed(tools page_graphs_js report/html/page/graphs.js)
crosscheck_embed(tools page_overview_js report/html/page/overview.js)
crosscheck_embed(tools page_finding_js report/html/page/finding.js)
crosscheck_embed(tools page_findings_js report/html/page/findings.js)
crosscheck_embed(tools page_requirements_js report/html/page/requirements.js)
crosscheck_embed(tools page_main_js report/html/page/main.js)

add_executable(crosscheck cli/main.cpp)
target_link_libraries(crosscheck PRIVATE crosscheck_tools)

if(CROSSCHECK_SANITIZE)
  target_compile_options(crosscheck_tools PRIVATE -O0)  # little time is spent in it, but much in building it
endif()
