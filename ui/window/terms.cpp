#include "ui/window/terms.hpp"

#include <QDialog>
#include <QDialogButtonBox>
#include <QTextBrowser>

#include "core/run/run_spec.hpp"
#include "ui/common/text.hpp"
#include "ui/common/widgets.hpp"

namespace boundscope::ui {
namespace {

QString glossary() {
    QString html;
    const auto add = [&html](const QString& term, const QString& meaning) {
        html += "<tr><td style='padding: 3px 14px 3px 0; white-space: nowrap'><b>" + term.toHtmlEscaped() +
                "</b></td><td style='padding: 3px 0'>" + meaning.toHtmlEscaped() + "</td></tr>";
    };
    add("Belief", "A probability for each state: what the agent knows.");
    add("Posterior", "The belief after an action and an observation, by Bayes' rule.");
    add("One-step belief", "A posterior of a known state: what is believed one step after knowing it.");
    add("Policy", "A rule that picks an action at every belief. Its value is what it earns on average.");
    add("Alpha vector",
        "What one plan earns from each state. A policy is a set of them, and takes the first action of the "
        "one that is best at the belief.");
    add("Discount",
        "How much a reward counts for each step that it lies ahead: at 0.95, ten steps leave 60%.");
    add("Horizon",
        "How many decisions are made. With one, values and best actions depend on the steps to go, and the "
        "discount may be 1.");
    add("Terminal value", "What it is worth to be in a state after the last step.");
    add("Goal",
        "States that end an episode. Under a goal there is no discount: the value is the probability of "
        "reaching it, or the cost or reward until then, which is infinite for a policy that may miss it.");
    add("Property", R"(A question in PRISM's language, such as Pmax=? [ F "goal" ] or Rmin=? [ F "done" ].)");
    add("Upper, lower",
        "The optimal value at the start is certain to lie between them. For rewards, a policy earns the "
        "lower one.");
    add("Gap", "Upper minus lower, as a share of what the policy achieves.");
    add("Proven",
        "A certificate for the interval has passed a small checker, which does no search and rounds outward. "
        "Anyone can check it again.");
    for (const BoundInfo& info : all_bounds()) add(qs(info.name), qs(info.explanation));
    for (const SolverInfo& info : all_solvers()) add(qs(info.name), qs(info.explanation));
    return "<table>" + html + "</table>";
}

}  // namespace

void show_terms(QWidget* window) {
    auto* dialog = window->findChild<QDialog*>("terms");
    if (dialog == nullptr) {
        dialog = new QDialog(window);
        dialog->setObjectName("terms");
        dialog->setWindowTitle("Terms");
        auto* text = new QTextBrowser;
        text->document()->setDocumentMargin(10);
        text->setHtml(glossary());
        auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
        QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
        column_in(dialog, {text, buttons}, text, 10);
        dialog->resize(700, 560);
    }
    dialog->show();
    dialog->raise();
}

}  // namespace boundscope::ui
