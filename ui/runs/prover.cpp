#include "ui/runs/prover.hpp"

#include <QFileInfo>

#include "core/model/posing.hpp"
#include "core/proof/check.hpp"
#include "core/saved/certificate_io.hpp"
#include "core/support/parallel.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

/// For one that came with a workspace, where anything may have happened to it. Null after a stop.
proof::CertificatePtr checked_again(const RunEntry& entry, const std::stop_token& stop) {
    if (interval_of(*entry.certificate) != entry.interval())
        throw proof::Refusal("its certificate is for another interval");
    Budget budget(stop);
    bool holds = false;
    with_threads(0, [&] {
        holds = proof::check(*posed(entry.version->model(), *entry.objective), *entry.objective,
                             *entry.certificate, budget);
    });
    if (budget.reason() == StopReason::MemoryLimit)
        throw proof::Refusal("its certificate is too large to check in the free memory");
    return holds ? entry.certificate : nullptr;
}

}  // namespace

Prover::Prover(RunList& runs) : runs_(runs) {
    connect(&runs, &RunList::changed, this, &Prover::start_next, Qt::QueuedConnection);
    connect(&prover_, &Job::failed, this, &Prover::fail);
    connect(&reader_, &Job::failed, this, [this](const QString& cause) {
        reader_.cancel();
        emit refused(opened_name_ + " proves nothing about the open model.", capitalised(cause));
    });
    for (const Job* job : {&prover_, &reader_})
        connect(job, &Job::running_changed, this, &Prover::running_changed);
}

void Prover::start_next() {
    if (working_on_ != 0) {
        const RunEntry* entry = runs_.find(working_on_);
        if (entry == nullptr || !runs_.is_current(*entry)) prover_.request_stop();
        return;
    }
    const std::vector<const RunEntry*> current = runs_.current();
    const auto next = std::ranges::find(current, ProofState::Wanted, &RunEntry::proof);
    if (next == current.end()) return;
    working_on_ = (*next)->id;
    prover_.start(
        [entry = std::make_shared<const RunEntry>(**next)](const JobContext& context) {
            return entry->certificate ? checked_again(*entry, context.stop())
                                      : entry->engine->prove(context.stop());
        },
        [this](const proof::CertificatePtr& certificate) {
            runs_.set_proof(std::exchange(working_on_, 0),
                            certificate ? ProofState::Proven : ProofState::None, certificate);
        });
    runs_.set_proof(working_on_, ProofState::Checking);
}

void Prover::fail(const QString& cause) {
    const int id = std::exchange(working_on_, 0);
    const RunEntry* entry = runs_.find(id);
    if (entry == nullptr) return start_next();
    const QString name = entry->name();
    runs_.set_proof(id, ProofState::Refused);
    emit refused(name + " could not be proven.", capitalised(cause));
}

void Prover::open(const QString& path) {
    opened_name_ = QFileInfo(path).fileName();
    if (!runs_.objective())
        return emit refused(opened_name_ + " cannot be checked.",
                            "Open its model, and choose its objective, first.");
    reader_.start(
        [path, model = runs_.model(), objective = *runs_.objective()](const JobContext& context) {
            return verify_certificate(to_path(path), *posed(model, objective), objective, context.stop());
        },
        [this, version = runs_.version()](const proof::CertificatePtr& certificate) {
            if (!certificate) return;
            const Progress result{
                .phase = "certificate", .phase_done = {}, .interval = interval_of(*certificate)};
            runs_.add_saved(
                {{.version = version,
                  .record = {opened_name_.toStdString(), std::nullopt, std::nullopt, {}, {result}},
                  .state = RunState::Ended,
                  .certificate = certificate,
                  .proof = ProofState::Proven}});
        });
}

QString Prover::subject() const {
    if (reader_.is_running()) return opened_name_;
    const RunEntry* entry = runs_.find(working_on_);
    return entry != nullptr ? entry->name() : QString();
}

void Prover::stop() {
    reader_.cancel();
    prover_.request_stop();
    for (const RunEntry* entry : runs_.current()) {
        if (entry->proof == ProofState::Wanted) runs_.set_proof(entry->id, ProofState::None);
    }
}

}  // namespace boundscope::ui
