#include "ui/compare/compare_tab.hpp"

#include <QGridLayout>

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
    // Laid over the row of tabs, since Qt would underline a corner widget.
    auto* tab = new QWidget;
    auto* layout = new QGridLayout(tab);
    layout->setContentsMargins(6, 6, 6, 6);
    layout->addWidget(pages, 0, 0);
    layout->addWidget(new StepsChoice("compare_steps", findings, pages), 0, 0, Qt::AlignTop | Qt::AlignRight);
    return tab;
}

}  // namespace boundscope::ui
