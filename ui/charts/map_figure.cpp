#include "ui/charts/map_figure.hpp"

#include <QPainter>

#include "core/support/numbers.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {

void StateCanvas::set_values(ModelPtr model, SparseVector values, const QString& quantity) {
    if (model && model != model_) state_names_.emplace(model->states());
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

double MapFigure::side_in(QSizeF room) const {
    const StateMap& map = *model()->map();
    return std::min({(room.width() - 16) / map.columns, (room.height() - frame_height()) / map.rows, 72.0});
}

QSizeF MapFigure::layer_room_in(QSizeF room) const {
    const auto count = static_cast<double>(model()->map()->layers.size());
    const QSizeF beside(room.width() / count, room.height());
    const QSizeF under(room.width(), room.height() / count);
    return side_in(under) > side_in(beside) ? under : beside;
}

int MapFigure::useful_height(QSize room) const {
    const QSizeF part = layer_room_in(room);
    const double used = side_in(part) * model()->map()->rows + frame_height();
    return qRound(used * room.height() / std::max(part.height(), 1.0));
}

void MapFigure::draw(QPainter& painter, const QRectF& area, const Ink& ink) const {
    if (model() == nullptr || !model()->map()) return;
    QRectF part(area.topLeft(), layer_room_in(area.size()));
    const bool is_stacked = part.height() < area.height();
    for (const MapLayer& layer : model()->map()->layers) {
        draw_layer(painter, part, layer, ink);
        part.translate(is_stacked ? QPointF(0, part.height()) : QPointF(part.width(), 0));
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
    const double side = side_in(area.size());
    area.adjust(8, 4, -8, -6);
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
    const QPointF corner(area.center().x() - side * map.columns / 2, area.top());
    const auto square_of = [&](Index cell) {
        const Index row = cell / map.columns;
        return QRectF(corner + side * QPointF(cell % map.columns, row), QSizeF(side, side));
    };
    for (Index cell = 0; cell < cells.size(); ++cell) {
        if (!cells[cell] || (side <= 4 && cells[cell] == 0.0)) continue;
        const QColor edge = strength(cell) > 0.5 ? ink.paper : ink.faint;
        painter.setPen(side > 4 ? QPen(with_alpha(edge, 0.5)) : QPen(Qt::NoPen));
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
