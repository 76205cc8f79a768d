#include "ui/charts/belief_figures.hpp"

#include <QPainter>
#include <numeric>

#include "core/formats/text/words.hpp"
#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {

void BeliefCanvas::set_belief(ModelPtr model, Belief belief) {
    model_ = std::move(model);
    belief_ = std::move(belief);
    update();
}

std::function<TextTable()> BeliefCanvas::data_exporter() const {
    return [model = model_, belief = belief_] {
        TextTable table{{"state", "probability"}, {}};
        for (std::size_t i = 0; i < belief.size(); ++i)
            table.add_row({model->states()[belief.indices[i]], exact_text(belief.values[i])});
        return table;
    };
}

void BeliefBars::draw(QPainter& painter, const QRectF& area, const Ink& ink) const {
    if (belief().size() == 0) return;
    const QFontMetricsF metrics(painter.font());
    const double row_height = metrics.height() + 4;
    const auto room = static_cast<std::size_t>(std::max((area.height() - 28) / row_height, 2.0));
    const std::size_t shown = belief().size() <= room ? belief().size() : room - 1;
    std::vector<std::size_t> order(belief().size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::partial_sort(order, order.begin() + static_cast<std::ptrdiff_t>(shown), {},
                              [&](std::size_t i) { return std::pair(-belief().values[i], i); });
    const auto name_of = [&](std::size_t rank) {
        return qs(model()->states()[belief().indices[order[rank]]]);
    };
    double name_width = 0.0;
    for (std::size_t rank = 0; rank < shown; ++rank)
        name_width = std::max(name_width, metrics.horizontalAdvance(name_of(rank)) + 2);
    name_width = std::min(name_width, 0.5 * area.width());
    const double longest_bar = area.width() - name_width - metrics.horizontalAdvance("0.0000") - 30;

    QRectF row(area.left() + 8, area.top() + 4, area.width() - 16, row_height);
    painter.setPen(ink.faint);
    painter.drawText(row, Qt::AlignVCenter, "Belief over " + qs(counted(belief().size(), "state")));
    for (std::size_t rank = 0; rank < shown; ++rank) {
        row.translate(0, row_height);
        const double probability = belief().values[order[rank]];
        const QRectF bar(row.left() + name_width + 6, row.top() + 3,
                         std::max(longest_bar * probability / belief().values[order[0]], 1.0),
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

void BeliefMap::draw(QPainter& painter, const QRectF& area, const Ink& ink) const {
    if (model() == nullptr || !model()->map()) return;
    const std::vector<MapLayer>& layers = model()->map()->layers;
    QRectF part(area.topLeft(), QSizeF(area.width() / static_cast<double>(layers.size()), area.height()));
    for (const MapLayer& layer : layers) {
        draw_layer(painter, part.adjusted(8, 4, -8, -6), layer, ink);
        part.translate(part.width(), 0);
    }
}

void BeliefMap::draw_layer(QPainter& painter, QRectF area, const MapLayer& layer, const Ink& ink) const {
    const StateMap& map = *model()->map();
    constexpr double wall = -1.0;
    std::vector<double> masses(std::size_t{map.columns} * map.rows, wall);
    for (const Index cell : layer.cells) {
        if (cell != no_index) masses[cell] = 0.0;
    }
    for (std::size_t i = 0; i < belief().size(); ++i) {
        if (const Index cell = layer.cells[belief().indices[i]]; cell != no_index)
            masses[cell] += belief().values[i];
    }
    const double heaviest = std::max(std::ranges::max(masses), 1e-12);
    painter.setPen(ink.faint);
    painter.drawText(area, Qt::AlignTop, capitalised(qs(layer.name)));
    area.setTop(area.top() + painter.fontMetrics().height() + 3);
    const double side = std::min({area.width() / map.columns, area.height() / map.rows, 56.0});
    const QPointF corner(area.center().x() - side * map.columns / 2, area.top());
    const auto square_of = [&](Index cell) {
        const Index row = cell / map.columns;
        return QRectF(corner + side * QPointF(cell % map.columns, row), QSizeF(side, side));
    };
    painter.setPen(side > 4 ? QPen(with_alpha(ink.faint, 0.5)) : QPen(Qt::NoPen));
    for (Index cell = 0; cell < masses.size(); ++cell) {
        if (masses[cell] == wall || (side <= 4 && masses[cell] == 0.0)) continue;
        painter.setBrush(
            with_alpha(ink.accent, masses[cell] > 0.0 ? 0.08 + 0.82 * masses[cell] / heaviest : 0.0));
        painter.drawRect(square_of(cell));
    }
    for (const MapMark& mark : map.marks) {
        painter.setPen(masses[mark.cell] > 0.6 * heaviest ? Qt::white : ink.text);
        if (side >= 11)
            painter.drawText(square_of(mark.cell), Qt::AlignCenter | Qt::TextDontClip, qs(mark.text));
    }
}

BeliefPanel::BeliefPanel(const QString& file_name)
    : bars_(new BeliefBars(file_name)), map_(new BeliefMap(file_name + "-map")) {
    QSplitter* both = split(Qt::Vertical, {{bars_, 1}, {map_, 1}});
    column_in(this, {both}, both, 0);
}

void BeliefPanel::set_belief(const ModelPtr& model, const Belief& belief) {
    bars_->set_belief(model, belief);
    map_->set_belief(model, belief);
    map_->setVisible(model && model->map());
}

}  // namespace boundscope::ui
