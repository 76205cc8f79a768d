#include "ui/window/proof_actions.hpp"

#include "core/saved/certificate_io.hpp"
#include "ui/common/dialogs.hpp"
#include "ui/common/text.hpp"
#include "ui/common/widgets.hpp"
#include "ui/runs/run_groups.hpp"

namespace boundscope::ui {
namespace {

constexpr const char* certificate_filter = "Certificates (*.certificate)";

}  // namespace

ProofActions::ProofActions(Prover& prover, RunList& runs, QWidget* window)
    : prove(make_action(
          this, "prove", "Pro&ve the Best Interval", Qt::Key_F7,
          "Has a certificate for this interval made, and checked in arithmetic that rounds outward.",
          [this] {
              for (const int id : unproven_ends()) runs_.prove(id);
          })),
      prove_selected(make_action(this, "prove_selected", "Pr&ove Run", {}, {},
                                 [this] { runs_.prove(runs_.selected()); })),
      save(make_action(this, "save_certificate", "Save Cer&tificate…", {},
                       "Anyone can check it with boundscope-cli verify.",
                       [this] {
                           const QString name = run_to_save()->name().toLower().replace(' ', '-').remove('/');
                           const QString path = choose_file_to_save(
                               window_, "Save the certificate of " + run_to_save()->name(), name,
                               certificate_filter);
                           if (!path.isEmpty()) save_to(path);
                       })),
      open(make_action(this, "open_certificate", "Open C&ertificate…", {}, {},
                       [this, &prover] {
                           const QString path =
                               choose_file_to_open(window_, "Check a certificate", certificate_filter);
                           if (!path.isEmpty()) prover.open(path);
                       })),
      runs_(runs),
      window_(window) {
    for (const auto signal : {&RunList::changed, &RunList::selection_changed})
        connect(&runs, signal, this, &ProofActions::update);
    connect(
        &prover, &Prover::refused, this,
        [this](const QString& headline, const QString& cause) { show_error(window_, headline, cause); },
        Qt::QueuedConnection);
    update();
}

std::vector<int> ProofActions::unproven_ends() const {
    const BestInterval best = BestInterval::of(runs_.current());
    std::vector<int> ids;
    for (const RunEntry* entry : {best.lower_run, best.upper_run}) {
        if (entry != nullptr && runs_.can_prove(entry->id) && std::ranges::count(ids, entry->id) == 0)
            ids.push_back(entry->id);
    }
    return ids;
}

const RunEntry* ProofActions::run_to_save() const {
    const RunEntry* selected = runs_.find(runs_.selected());
    if (selected != nullptr && selected->proof == ProofState::Proven) return selected;
    std::vector<const RunEntry*> proven = runs_.current();
    std::erase_if(proven, [](const RunEntry* entry) { return entry->proof != ProofState::Proven; });
    return proven.empty() ? nullptr : std::ranges::min(proven, {}, &RunEntry::width);
}

bool ProofActions::save_to(const QString& path) const {
    const RunEntry* entry = run_to_save();
    return wait_for(window_, "The certificate could not be saved.",
                    [&path, certificate = entry != nullptr ? entry->certificate : nullptr] {
                        if (!certificate) throw std::runtime_error("no run is proven any more");
                        save_certificate(*certificate, to_path(path));
                    });
}

void ProofActions::update() {
    prove->setEnabled(!runs_.is_busy() && !unproven_ends().empty());
    prove_selected->setEnabled(runs_.can_prove(runs_.selected()));
    save->setEnabled(run_to_save() != nullptr);
}

}  // namespace boundscope::ui
