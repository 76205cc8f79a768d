#include "ui/compare/compare_tab.hpp"

#include "ui/compare/overview_page.hpp"
#include "ui/compare/scatter_page.hpp"
#include "ui/compare/slice_page.hpp"
#include "ui/compare/triangle_page.hpp"
#include "ui/runs/steps_choice.hpp"

namespace boundscope::ui {

QWidget* make_compare_tab(Findings& findings, const std::function<void()>& explain) {
    QTabWidget* pages = inner_tabs({{new OverviewPage(findings), "At the start"},
                                    {new ScatterPage(findings, explain), "At every belief"},
                                    {new SlicePage(findings), "Slice"},
                                    {new TrianglePage(findings), "Triangle"}});
    pages->setObjectName("compare_pages");
    pages->setCornerWidget(new StepsChoice("compare_steps", findings, pages));
    return column_in(new QWidget, {pages}, pages);
}

}  // namespace boundscope::ui
