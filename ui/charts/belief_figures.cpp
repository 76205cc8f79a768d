#include "ui/charts/belief_figures.hpp"

#include <QPainter>
#include <numeric>

#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {

void BeliefBars::draw(QPainter& painter, const QRectF& area, const Ink& ink) const {
    if (values().size() == 0) return;
    const QFontMetricsF metrics(painter.font());
    const double row_height = metrics.height() + 4;
    const auto room = static_cast<std::size_t>(std::max((area.height() - 28) / row_height, 2.0));
    const std::size_t shown = values().size() <= room ? values().size() : room - 1;
    std::vector<std::size_t> order(values().size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::partial_sort(order, order.begin() + static_cast<std::ptrdiff_t>(shown), {},
                              [&](std::size_t i) { return std::pair(-values().values[i], i); });
    const double widest_name = std::max(area.width() - 110, 0.5 * area.width());
    const auto most_letters = static_cast<std::size_t>(widest_name / metrics.horizontalAdvance('a'));
    const auto name_of = [&](std::size_t rank) {
        return qs(state_names().label(values().indices[order[rank]], most_letters));
    };
    double name_width = 0.0;
    for (std::size_t rank = 0; rank < shown; ++rank)
        name_width = std::max(name_width, metrics.horizontalAdvance(name_of(rank)) + 2);
    name_width = std::min(name_width, widest_name);
    const double longest_bar = area.width() - name_width - metrics.horizontalAdvance("0.0000") - 30;

    QRectF row(area.left() + 8, area.top() + 4, area.width() - 16, row_height);
    painter.setPen(ink.faint);
    painter.drawText(row, Qt::AlignVCenter, "Belief over " + qs(counted(values().size(), "state")));
    for (std::size_t rank = 0; rank < shown; ++rank) {
        row.translate(0, row_height);
        const double probability = values().values[order[rank]];
        const QRectF bar(row.left() + name_width + 6, row.top() + 3,
                         std::max(longest_bar * probability / values().values[order[0]], 1.0),
                         row_height - 6);
        painter.fillRect(bar, ink.accent);
        painter.setPen(ink.text);
        painter.drawText(row, Qt::AlignVCenter,
                         metrics.elidedText(name_of(rank), Qt::ElideMiddle, name_width));
        painter.drawText(QRectF(bar.right() + 4, row.top(), 80, row_height), Qt::AlignVCenter,
                         qs(rounded_text(probability, 3)));
    }
    painter.setPen(ink.faint);
    if (shown < order.size())
        painter.drawText(row.translated(0, row_height), Qt::AlignVCenter,
                         QString("and %1 more").arg(order.size() - shown));
}

BeliefPanel::BeliefPanel(const QString& file_name)
    : bars_(new BeliefBars(file_name)), map_(new MapFigure(file_name + "-map")) {
    column_in(this, {map_, bars_}, bars_, 0);
    layout()->setSizeConstraint(QLayout::SetNoConstraint);
    map_->hide();
}

void BeliefPanel::set_belief(const ModelPtr& model, const Belief& belief) {
    bars_->set_values(model, belief);
    map_->set_values(model, belief);
    map_->setVisible(model && model->map());
    fit_map();
}

void BeliefPanel::resizeEvent(QResizeEvent* event) {
    QWidget::resizeEvent(event);
    fit_map();
}

void BeliefPanel::fit_map() {
    if (!map_->isHidden()) map_->setFixedHeight(map_->useful_height({width(), height() * 3 / 4}));
}

}  // namespace boundscope::ui
