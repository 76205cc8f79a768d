#pragma once

#include "ui/policy/policy_subject.hpp"
#include "ui/runs/finding_choice.hpp"

namespace boundscope::ui {

class PolicyTab : public LazyView {
public:
    explicit PolicyTab(Findings& findings);

    /// A policy that does not fit the model is refused with its cause.
    void open_policy(const QString& path);

private:
    void refresh() override;
    void save_policy_file();

    Findings& findings_;
    PolicySubject subject_;
    PolicyPtr opened_;
    QString opened_name_;
    std::uint64_t opened_for_ = 0;
    FindingChoice* choice_ = new FindingChoice;
    QLabel* facts_ = faint_label();
    QPushButton* open_ = nullptr;
    QPushButton* save_ = nullptr;
    std::array<PolicyPage*, 3> pages_;
    HintStack* stack_;
};

}  // namespace boundscope::ui
