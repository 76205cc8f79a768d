#include "core/saved/workspace_size.hpp"

#include <algorithm>
#include <streambuf>

#include "core/proof/certificate_file.hpp"

namespace boundscope {
namespace {

/// Generous sizes in JSON.
constexpr std::size_t number_bytes = 25;
constexpr std::size_t index_bytes = 9;
constexpr std::size_t settings_bytes = 800;

class ByteCounter : public std::streambuf {
public:
    std::size_t count = 0;

protected:
    int_type overflow(int_type byte) override {
        ++count;
        return traits_type::not_eof(byte);
    }
    std::streamsize xsputn(const char* /*bytes*/, std::streamsize size) override {
        count += static_cast<std::size_t>(size);
        return size;
    }
};

std::size_t saved_bytes(const proof::Certificate& certificate) {
    ByteCounter counter;
    std::ostream out(&counter);
    proof::write_certificate(certificate, out);
    return counter.count;
}

std::size_t saved_bytes(const Policy& policy) {
    std::size_t bytes = 0;
    for (Index steps = 1; steps <= policy.horizon().value_or(1); ++steps) {
        bytes += 3 * number_bytes;
        for (const VectorGroup& group : policy.at_steps(steps).groups()) {
            bytes += 2 * number_bytes + group.states.size() * index_bytes;
            for (const AlphaVector& vector : group.vectors)
                bytes +=
                    vector.values->size() * sizeof(double) + (1 + 2 * vector.successors.size()) * index_bytes;
        }
    }
    return bytes;
}

std::size_t saved_bytes(const RunRecord& record) {
    std::size_t bytes = settings_bytes + record.name.size() + record.remark.size();
    for (const Progress& point : record.curve) bytes += 5 * number_bytes + point.phase.size();
    if (const std::optional<RunSpec>& spec = record.spec) {
        bytes += spec->terminal_values.size() * number_bytes +
                 (spec->reach.size() + spec->avoid.size()) * index_bytes;
    }
    return bytes;
}

class Packer {
public:
    Packer(Workspace& workspace, const WorkspaceLimits& limits, std::span<const std::size_t> built_bytes)
        : workspace_(workspace),
          built_bytes_(built_bytes),
          room_(limits.bytes - std::min(limits.bytes, workspace.models.front().text.size())),
          models_left_(std::max<std::size_t>(limits.models, 1) - 1),
          is_model_kept_(workspace.models.size()),
          is_run_kept_(workspace.runs.size()) {
        is_model_kept_.front() = true;
    }

    std::size_t pack() {
        std::size_t losses = 0;
        for (const bool is_open : {true, false}) {
            std::vector<std::size_t> newest_first;
            for (std::size_t run = workspace_.runs.size(); run-- > 0;) {
                if ((workspace_.runs[run].model == 0) == is_open) newest_first.push_back(run);
            }
            for (const std::size_t run : newest_first) is_run_kept_[run] = take_record(workspace_.runs[run]);
            for (const std::size_t run : newest_first)
                losses += is_run_kept_[run] && take_results(workspace_.runs[run]) ? 0U : 1U;
        }
        close_gaps();
        return losses;
    }

private:
    bool take(std::size_t bytes) {
        if (bytes > room_) return false;
        room_ -= bytes;
        return true;
    }

    bool take_record(const SavedRun& run) {
        if (is_model_kept_[run.model]) return take(saved_bytes(run.record));
        const std::size_t model_bytes = workspace_.models[run.model].text.size() + built_bytes_[run.model];
        if (models_left_ == 0 || !take(model_bytes + saved_bytes(run.record))) return false;
        --models_left_;
        is_model_kept_[run.model] = true;
        return true;
    }

    /// False if either had to go.
    bool take_results(SavedRun& run) {
        const bool keeps_policy = !run.policy || take(saved_bytes(*run.policy));
        const bool keeps_certificate = !run.certificate || take(saved_bytes(*run.certificate));
        if (!keeps_policy) run.policy.reset();
        if (!keeps_certificate) run.certificate.reset();
        return keeps_policy && keeps_certificate;
    }

    void close_gaps() {
        std::vector<SavedModel> models;
        std::vector<std::size_t> places;
        for (std::size_t model = 0; model < is_model_kept_.size(); ++model) {
            places.push_back(models.size());
            if (is_model_kept_[model]) models.push_back(std::move(workspace_.models[model]));
        }
        std::vector<SavedRun> runs;
        for (std::size_t run = 0; run < is_run_kept_.size(); ++run) {
            if (!is_run_kept_[run]) continue;
            SavedRun& kept = runs.emplace_back(std::move(workspace_.runs[run]));
            kept.model = places[kept.model];
        }
        workspace_.models = std::move(models);
        workspace_.runs = std::move(runs);
    }

    Workspace& workspace_;
    std::span<const std::size_t> built_bytes_;
    std::size_t room_;
    std::size_t models_left_;
    std::vector<bool> is_model_kept_;
    std::vector<bool> is_run_kept_;
};

}  // namespace

std::size_t fit_within(Workspace& workspace, const WorkspaceLimits& limits,
                       std::span<const std::size_t> built_bytes) {
    return Packer(workspace, limits, built_bytes).pack();
}

}  // namespace boundscope
