#include <fmt/format.h>

#include "app/cli/model_flags.hpp"
#include "core/run/value_text.hpp"
#include "core/saved/certificate_io.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope::cli {
namespace {

class VerifyCommand {
public:
    explicit VerifyCommand(CLI::App& command) : model_(command) {
        command.add_option("CERTIFICATE", path_, "From bounds or solve, or - for standard input")->required();
    }

    void run(const std::stop_token& stop) {
        const Pomdp& model = *model_.load(stop);
        const Interval proven = interval_of(*verified(model, model_.objective(), stop));
        if (model_.wants_json) {
            return print_json({{"model", model_.json()},
                               {"lower", proven.lower ? Json(*proven.lower) : Json("-inf")},
                               {"upper", proven.upper ? Json(*proven.upper) : Json("inf")}});
        }
        fmt::print("{}\n\n{}\n", model_.headline(), verdict(proven, noun_of(model)));
    }

private:
    proof::CertificatePtr verified(const Pomdp& model, const Objective& objective,
                                   const std::stop_token& stop) const {
        try {
            if (proof::CertificatePtr certificate = verify_certificate(path_, model, objective, stop))
                return certificate;
        } catch (const proof::Refusal& refusal) {
            print_diagnostics({{Severity::Error, 0, 0, refusal.what(), {}}}, input_name(path_));
            throw Exit{ExitCode::UnusableInput, {}};
        } catch (const FileError& error) {
            throw Exit{ExitCode::UnusableInput, error.what()};
        }
        throw Exit{ExitCode::Failure, "cancelled before the check was done"};
    }

    static std::string verdict(const Interval& proven, std::string_view noun) {
        const std::string lower = lower_text(proven.lower, 7);
        const std::string upper = upper_text(proven.upper, 7);
        if (proven.lower && proven.upper)
            return fmt::format("Proven: the optimal {} lies between {} and {}.", noun, lower, upper);
        if (!proven.lower && !proven.upper) return "The certificate claims nothing.";
        return fmt::format("Proven: the optimal {} is at {}.", noun,
                           proven.lower ? "least " + lower : "most " + upper);
    }

    ModelFlags model_;
    std::string path_;
};

}  // namespace

void add_verify(CLI::App& app, const std::stop_token& stop) {
    add_command<VerifyCommand>(app, "verify", "Check a certificate, without any search", stop);
}

}  // namespace boundscope::cli
