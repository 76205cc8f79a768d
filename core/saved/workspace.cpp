#include "core/saved/workspace.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "core/formats/text/gzip.hpp"
#include "core/proof/certificate_file.hpp"
#include "core/saved/workspace_edits.hpp"
#include "core/saved/workspace_policies.hpp"
#include "core/saved/workspace_values.hpp"
#include "core/support/atomic_file.hpp"

namespace boundscope {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::string_view workspace_tag = "boundscope-workspace";
constexpr int workspace_version = 2;

template <class T>
Json or_null(const std::optional<T>& value) {
    return value ? Json(*value) : Json();
}

template <class T>
std::optional<T> optional_from(const Json& json) {
    return json.is_null() ? std::nullopt : std::optional(json.get<T>());
}

template <class Kind>
Json key_or_null(std::optional<Kind> kind) {
    return kind ? Json(info_of(*kind).key) : Json();
}

template <class Kind>
Kind kind_from(const Json& json, std::optional<Kind> (*from_key)(std::string_view)) {
    if (const std::optional<Kind> kind = from_key(json.get<std::string>())) return *kind;
    throw FileError(fmt::format("the workspace is damaged: {} is not known here", json.dump()));
}

template <class Kind>
std::optional<Kind> optional_kind_from(const Json& json, std::optional<Kind> (*from_key)(std::string_view)) {
    return json.is_null() ? std::nullopt : std::optional(kind_from(json, from_key));
}

Json spec_json(const RunSpec& spec) {
    return {{"bound", info_of(spec.bound).key},
            {"solver", key_or_null(spec.solver)},
            {"all_points", spec.init_points == InitPoints::All},
            {"discount", or_null(spec.discount)},
            {"precision", or_null(spec.precision)},
            {"absolute", spec.absolute},
            {"timeout_seconds", or_null(spec.limits.timeout_seconds)},
            {"memory_megabytes", or_null(spec.limits.memory_megabytes)},
            {"max_iterations", or_null(spec.limits.max_iterations)},
            {"threads", spec.threads},
            {"seed", spec.seed},
            {"glpk_only", spec.lp == LpEngine::Glpk},
            {"proves", spec.proves},
            {"horizon", or_null(spec.horizon)},
            {"terminal_values", spec.terminal_values},
            {"reach", spec.reach},
            {"avoid", spec.avoid}};
}

std::optional<Index> horizon_from(const Json& json) {
    if (json.is_null()) return std::nullopt;
    if (!json.is_number_unsigned() || json.get<std::uint64_t>() > Objective::most_steps)
        throw FileError(fmt::format("the workspace is damaged: {} is not a horizon", json.dump()));
    return json.get<Index>();
}

RunSpec spec_from(const Json& json) {
    return {kind_from(json.at("bound"), bound_from_key),
            optional_kind_from(json.at("solver"), solver_from_key),
            json.at("all_points").get<bool>() ? InitPoints::All : InitPoints::Corners,
            optional_from<double>(json.at("discount")),
            optional_from<double>(json.at("precision")),
            json.at("absolute").get<bool>(),
            {optional_from<double>(json.at("timeout_seconds")),
             optional_from<std::size_t>(json.at("memory_megabytes")),
             optional_from<std::uint64_t>(json.at("max_iterations"))},
            json.at("threads").get<unsigned>(),
            json.at("seed").get<std::uint64_t>(),
            json.at("glpk_only").get<bool>() ? LpEngine::Glpk : LpEngine::Auto,
            json.value("proves", false),
            horizon_from(json.value("horizon", Json())),
            json.value("terminal_values", std::vector<double>()),
            indices_from(json.value("reach", Json::array())),
            indices_from(json.value("avoid", Json::array()))};
}

Json plan_json(const RunPlan& plan) {
    Json json{{"bounds", Json::array()},
              {"solvers", Json::array()},
              {"solver_start", key_or_null(plan.solver_start)},
              {"bound_precision", plan.bound_precision},
              {"settings", spec_json(plan.settings)}};
    for (const BoundKind bound : plan.bounds) json["bounds"].push_back(info_of(bound).key);
    for (const SolverKind solver : plan.solvers) json["solvers"].push_back(info_of(solver).key);
    return json;
}

RunPlan plan_from(const Json& json) {
    RunPlan plan{{},
                 {},
                 optional_kind_from(json.at("solver_start"), bound_from_key),
                 json.at("bound_precision").get<double>(),
                 spec_from(json.at("settings"))};
    for (const Json& key : json.at("bounds")) plan.bounds.push_back(kind_from(key, bound_from_key));
    for (const Json& key : json.at("solvers")) plan.solvers.push_back(kind_from(key, solver_from_key));
    return plan;
}

std::string bytes_of(const proof::CertificatePtr& certificate) {
    std::ostringstream bytes;
    if (certificate) proof::write_certificate(*certificate, bytes);
    return std::move(bytes).str();
}

proof::CertificatePtr take_certificate(std::size_t size, std::string_view& numbers) {
    if (size == 0) return nullptr;
    if (size > numbers.size()) throw FileError("the workspace is cut short");
    try {
        return std::make_shared<const proof::Certificate>(
            proof::read_certificate(std::exchange(numbers, numbers.substr(size)).substr(0, size)));
    } catch (const proof::Refusal& refusal) {
        throw FileError(fmt::format("the workspace is damaged: {}", refusal.what()));
    }
}

Json run_json(const SavedRun& run, std::string& numbers) {
    Json curve = Json::array();
    for (const Progress& point : run.record.curve) {
        curve.push_back({point.seconds, point.iteration, point.phase, or_null(point.phase_done),
                         value_json(point.interval.lower), value_json(point.interval.upper)});
    }
    const std::string certificate = bytes_of(run.certificate);
    numbers += certificate;
    return {{"model", run.model},
            {"name", run.record.name},
            {"shown", run.is_shown},
            {"settings", run.record.spec ? spec_json(*run.record.spec) : Json()},
            {"stop", run.record.stop ? Json(key_of(*run.record.stop)) : Json()},
            {"remark", run.record.remark},
            {"curve", std::move(curve)},
            {"automatic", run.is_automatic},
            {"ignores_rounding", run.ignores_rounding},
            {"imported_under", run.imported_under ? spec_json(*run.imported_under) : Json()},
            {"certificate_bytes", certificate.size()},
            {"policy", run.policy ? policy_json(*run.policy, numbers) : Json()}};
}

SavedRun run_from(const Json& json, std::string_view& numbers) {
    SavedRun run{json.at("model").get<std::size_t>(), {}, json.at("shown").get<bool>()};
    run.record.name = json.at("name").get<std::string>();
    if (!json.at("settings").is_null()) run.record.spec = spec_from(json.at("settings"));
    run.record.stop = optional_kind_from(json.at("stop"), stop_reason_from_key);
    run.record.remark = json.at("remark").get<std::string>();
    for (const Json& point : json.at("curve")) {
        run.record.curve.push_back({point.at(0).get<double>(),
                                    point.at(1).get<std::uint64_t>(),
                                    point.at(2).get<std::string>(),
                                    optional_from<double>(point.at(3)),
                                    {value_from(point.at(4)), value_from(point.at(5))}});
    }
    run.is_automatic = json.value("automatic", false);
    run.ignores_rounding = json.value("ignores_rounding", false);
    if (const Json settings = json.value("imported_under", Json()); !settings.is_null())
        run.imported_under = spec_from(settings);
    run.certificate = take_certificate(json.value("certificate_bytes", std::size_t{0}), numbers);
    if (json.contains("policy") && !json.at("policy").is_null())
        run.policy = policy_from(json.at("policy"), numbers);
    return run;
}

Json choices_json(const ModelChoices& choices) {
    return {{"constants", choices.constants},
            {"property", choices.property},
            {"properties_file", choices.properties_file}};
}

ModelChoices choices_from(const Json& json) {
    return {json.at("constants").get<std::map<std::string, std::string>>(),
            json.at("property").get<std::string>(), json.at("properties_file").get<std::string>()};
}

Json models_json(const std::vector<SavedModel>& models) {
    Json all = Json::array();
    for (const SavedModel& model : models) {
        Json json{{"title", model.title}, {"source", model.source}, {"name", model.name}};
        if (model.choices != ModelChoices()) json["choices"] = choices_json(model.choices);
        for (std::size_t base = 0; base < all.size() && !json.contains("pieces"); ++base) {
            Json pieces = all[base].contains("text") ? pieces_of(model.text, models[base].text) : Json();
            if (pieces.is_null()) continue;
            json["edit_of"] = base;
            json["pieces"] = std::move(pieces);
        }
        if (!json.contains("pieces")) json["text"] = model.text;
        all.push_back(std::move(json));
    }
    return all;
}

std::vector<SavedModel> models_from(const Json& all) {
    const auto whole_text = [](const Json& json) -> const std::string& {
        return json.at("text").get_ref<const std::string&>();
    };
    std::vector<SavedModel> models;
    for (const Json& json : all) {
        models.push_back(
            {json.at("title").get<std::string>(), json.at("source").get<std::string>(),
             json.contains("pieces")
                 ? text_from(json.at("pieces"), whole_text(all.at(json.at("edit_of").get<std::size_t>())))
                 : whole_text(json),
             json.value("name", ""),
             json.contains("choices") ? choices_from(json.at("choices")) : ModelChoices()});
    }
    return models;
}

Workspace workspace_from(const Json& json, std::string_view numbers) {
    if (!json.is_object() || json.value("format", "") != workspace_tag)
        throw FileError("this is not a Boundscope workspace");
    if (const int version = json.at("version").get<int>(); version > workspace_version) {
        throw FileError(fmt::format(
            "a newer Boundscope saved this workspace, in format {}; this one reads up to format {}", version,
            workspace_version));
    }
    Workspace workspace{
        models_from(json.at("models")), plan_from(json.at("plan")), {}, json.value("open_file", "")};
    if (workspace.models.empty()) throw FileError("the workspace is damaged: it has no model");
    for (const Json& run : json.at("runs")) {
        SavedRun& added = workspace.runs.emplace_back(run_from(run, numbers));
        if (json.at("version") == 1 && added.record.spec) added.ignores_rounding = true;
        const bool is_waiting = added.record.spec && !added.record.stop;
        if (added.model >= workspace.models.size() || (added.record.curve.empty() && !is_waiting)) {
            throw FileError("the workspace is damaged: a run lacks its model or its curve");
        }
    }
    return workspace;
}

bool is_same_policy(const Policy& first, const Policy& second) {
    std::string first_numbers;
    std::string second_numbers;
    return policy_json(first, first_numbers) == policy_json(second, second_numbers) &&
           first_numbers == second_numbers;
}

}  // namespace

bool SavedRun::operator==(const SavedRun& other) const {
    return model == other.model && record == other.record && is_shown == other.is_shown &&
           is_automatic == other.is_automatic && ignores_rounding == other.ignores_rounding &&
           imported_under == other.imported_under && bytes_of(certificate) == bytes_of(other.certificate) &&
           (policy && other.policy ? is_same_policy(*policy, *other.policy) : policy == other.policy);
}

std::string workspace_text(const Workspace& workspace) {
    Json json{{"format", workspace_tag},
              {"version", workspace_version},
              {"open_file", workspace.open_file},
              {"plan", plan_json(workspace.plan)},
              {"models", models_json(workspace.models)},
              {"runs", Json::array()}};
    std::string numbers;
    for (const SavedRun& run : workspace.runs) json["runs"].push_back(run_json(run, numbers));
    return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\0' + numbers;
}

Workspace parse_workspace(std::string_view text) {
    const std::size_t json_size = std::min(text.find('\0'), text.size());
    try {
        return workspace_from(Json::parse(text.substr(0, json_size)),
                              text.substr(std::min(json_size + 1, text.size())));
    } catch (const Json::parse_error& error) {
        if (!text.starts_with('{')) throw FileError("this is not a Boundscope workspace");
        throw FileError(error.byte >= text.size()
                            ? "the workspace is cut short"
                            : fmt::format("the workspace is damaged at byte {}", error.byte));
    } catch (const Json::exception& error) {
        const std::string_view cause = error.what();
        throw FileError(fmt::format("the workspace is damaged:{}", cause.substr(cause.find(']') + 1)));
    }
}

void save_workspace(const Workspace& workspace, const std::filesystem::path& path) {
    write_atomically(path, gzip(workspace_text(workspace)));
}

Workspace load_workspace(const std::filesystem::path& path) {
    const std::string bytes = read_whole_file(path);
    return is_gzip(bytes) ? parse_workspace(gunzip(bytes, {})) : parse_workspace(bytes);
}

}  // namespace boundscope
