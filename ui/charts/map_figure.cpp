#include "ui/charts/map_figure.hpp"

#include <QPainter>

#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

void StateCanvas::set_values(ModelPtr model, SparseVector values, const QString& quantity) {
    model_ = std::move(model);
    values_ = std::move(values);
    quantity_ = quantity;
    update();
}

std::function<TextTable()> StateCanvas::data_exporter() const {
    return [model = model_, values = values_,
            quantity = quantity_.isEmpty() ? "probability" : quantity_.toStdString()] {
        TextTable table{{"state", quantity}, {}};
        for (std::size_t i = 0; i < values.size(); ++i)
            table.add_row({model->states()[values.indices[i]], exact_text(values.values[i])});
        return table;
    };
}

void MapFigure::draw(QPainter& painter, const QRectF& area, const Ink& ink) const {
    if (model() == nullptr || !model()->map()) return;
    const std::vector<MapLayer>& layers = model()->map()->layers;
    QRectF part(area.topLeft(), QSizeF(area.width() / static_cast<double>(layers.size()), area.height()));
    for (const MapLayer& layer : layers) {
        draw_layer(painter, part.adjusted(8, 4, -8, -6), layer, ink);
        part.translate(part.width(), 0);
    }
}

std::vector<std::optional<double>> MapFigure::cell_values(const MapLayer& layer) const {
    std::vector<std::optional<double>> cells(std::size_t{model()->map()->columns} * model()->map()->rows);
    std::vector<double> counts(cells.size(), 0.0);
    for (const Index cell : layer.cells) {
        if (cell == no_index) continue;
        cells[cell] = 0.0;
        ++counts[cell];
    }
    for (std::size_t i = 0; i < values().size(); ++i) {
        const Index cell = layer.cells[values().indices[i]];
        if (cell != no_index)
            *cells[cell] += values().values[i] / (quantity().isEmpty() ? 1.0 : counts[cell]);
    }
    return cells;
}

void MapFigure::draw_layer(QPainter& painter, QRectF area, const MapLayer& layer, const Ink& ink) const {
    const StateMap& map = *model()->map();
    const std::vector<std::optional<double>> cells = cell_values(layer);
    const double most = std::max(std::ranges::max(cells).value_or(0.0), 1e-12);
    double least = quantity().isEmpty() ? 0.0 : most;
    for (const std::optional<double>& value : cells) least = std::min(least, value.value_or(least));
    const auto strength = [&](Index cell) {
        return (cells[cell].value_or(least) - least) / std::max(most - least, 1e-12);
    };
    const QString range = ": " + qs(rounded_text(least, 2)) + " to " + qs(rounded_text(most, 2));
    painter.setPen(ink.faint);
    painter.drawText(area, Qt::AlignTop,
                     quantity().isEmpty() ? capitalised(qs(layer.name))
                                          : (map.layers.size() > 1 ? qs(layer.name) : quantity()) + range);
    area.setTop(area.top() + painter.fontMetrics().height() + 5);
    const double side = std::min({area.width() / map.columns, area.height() / map.rows, 56.0});
    const QPointF corner(area.center().x() - side * map.columns / 2, area.top());
    const auto square_of = [&](Index cell) {
        const Index row = cell / map.columns;
        return QRectF(corner + side * QPointF(cell % map.columns, row), QSizeF(side, side));
    };
    painter.setPen(side > 4 ? QPen(with_alpha(ink.faint, 0.5)) : QPen(Qt::NoPen));
    for (Index cell = 0; cell < cells.size(); ++cell) {
        if (!cells[cell] || (side <= 4 && cells[cell] == 0.0)) continue;
        painter.setBrush(with_alpha(ink.accent, cells[cell] == 0.0 ? 0.0 : 0.08 + 0.82 * strength(cell)));
        painter.drawRect(square_of(cell));
    }
    for (const MapMark& mark : map.marks) {
        painter.setPen(strength(mark.cell) > 0.6 ? Qt::white : ink.text);
        if (side >= 11)
            painter.drawText(square_of(mark.cell), Qt::AlignCenter | Qt::TextDontClip, qs(mark.text));
    }
}

}  // namespace boundscope::ui
