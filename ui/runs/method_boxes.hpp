#pragma once

#include <QCheckBox>
#include <QGridLayout>

#include "core/run/run_spec.hpp"
#include "ui/common/text.hpp"
#include "ui/common/theme.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {

/// A check box for each row of the table of bounds, or of solvers.
template <class Kind>
class MethodBoxes : public QWidget {
public:
    template <class Info>
    MethodBoxes(std::span<const Info> infos, QObject* receiver, const std::function<void()>& on_change) {
        auto* grid = new QGridLayout(this);
        grid->setContentsMargins(0, 0, 0, 0);
        grid->setVerticalSpacing(1);
        for (const Info& info : infos) {
            auto* box = new QCheckBox(qs(info.name));
            box->setObjectName(qs(info.key));
            box->setToolTip(as_tooltip(qs(info.explanation)));
            if constexpr (std::is_same_v<Kind, BoundKind>) {
                box->setIcon(swatch(colour_of(info.kind)));
            } else {
                box->setIcon(swatch(colour_of(BoundKind::Fib, info.kind)));
            }
            connect(box, &QCheckBox::toggled, receiver, on_change);
            const auto place = static_cast<int>(boxes_.size());
            grid->addWidget(box, place / 2, place % 2);
            grid->setColumnStretch(place % 2, 1);
            boxes_.emplace_back(info.kind, box);
        }
    }

    std::vector<Kind> chosen() const {
        std::vector<Kind> kinds;
        for (const auto& [kind, box] : boxes_) {
            if (box->isChecked()) kinds.push_back(kind);
        }
        return kinds;
    }

    /// "FIB", "TIB", ...
    QStringList chosen_names() const {
        QStringList names;
        for (const Kind kind : chosen()) names.push_back(qs(info_of(kind).name));
        return names;
    }

    void choose(const std::vector<Kind>& kinds) {
        for (const auto& [kind, box] : boxes_) box->setChecked(std::ranges::count(kinds, kind) > 0);
    }

private:
    std::vector<std::pair<Kind, QCheckBox*>> boxes_;
};

}  // namespace boundscope::ui
