#pragma once

#include "ui/jobs/job.hpp"
#include "ui/policy/policy_subject.hpp"
#include "ui/runs/finding_choice.hpp"

namespace boundscope::ui {

class PolicyTab : public LazyView {
public:
    explicit PolicyTab(Findings& findings);

    /// A policy that does not fit the model is refused with its cause.
    void open_policy(const QString& path);

private:
    /// A policy that no run holds: from a file, or from the search for controllers.
    struct Guest {
        PolicyPtr policy;
        QString name;
        std::uint64_t fingerprint = 0;
    };

    void refresh() override;
    void welcome(const PolicyPtr& policy, const QString& name);
    /// With what the current runs know, and no policy yet.
    PolicySubject surroundings() const;
    /// A controller is valued by a worker first, and until then is left out.
    void add_guest_to(PolicySubject& subject);
    void save_policy_file(PolicyPtr saved);

    Findings& findings_;
    PolicySubject subject_;
    Guest guest_;
    /// The guest with its values, and the model and objective that those are for.
    PolicySubject valued_guest_;
    Job valuer_;
    FindingChoice* choice_ = new FindingChoice;
    QLabel* facts_ = faint_label();
    QPushButton* open_ = nullptr;
    QPushButton* save_ = nullptr;
    std::array<PolicyPage*, 4> pages_;
    QTabWidget* page_tabs_;
    HintStack* stack_;
};

}  // namespace boundscope::ui
