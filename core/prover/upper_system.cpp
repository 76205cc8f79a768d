#include "core/prover/upper_system.hpp"

#include <algorithm>
#include <map>

#include "core/model/margin.hpp"
#include "core/proof/splitter.hpp"

namespace boundscope::prover {
namespace {

using proof::Entry;
using proof::Link;
using proof::Masses;
using proof::Range;
using Term = UpperSystem::Term;

/// More would take over half a gigabyte, and a minute to solve.
constexpr std::size_t most_terms = 16'000'000;
/// A rest below this share of the posterior is put down to rounding, and to merged beliefs.
constexpr double noise_share = 0x1p-44;

/// Thrown to leave the nested loops.
struct GivenUp {};

class SystemBuilder {
public:
    SystemBuilder(const proof::ExactModel& model, double discount, const proof::UpperProof& proof,
                  Budget& budget)
        : model_(model),
          proof_(proof),
          budget_(budget),
          discount_(discount),
          states_(model.held().state_count()),
          actions_(model.held().action_count()),
          rows_(static_cast<Index>(proof.values.size() / actions_)),
          posteriors_(model),
          splitter_(proof, states_),
          places_(std::size_t{rows_} + states_, no_index) {}

    UpperSystem build(StateRule state_rule) {
        const bool has_one_step = !proof_.one_step_links.empty();
        if (has_one_step) split_one_step_posteriors();
        for (Index row = 0; row < rows_; ++row) {
            if (row >= states_) add_interpolation(row, {});
            for (Index action = 0; action < actions_; ++action) {
                if (has_one_step) add_delayed({row, action});
                if (row >= states_) continue;
                state_rule == StateRule::Qmdp ? add_revealed({row, action}) : add_backup({row, action}, {});
            }
        }
        for (const auto& [row, set] : proof_.interpolations) add_interpolation(row, proof_.sets[set]);
        for (std::size_t i = 0; i < proof_.backups.size(); ++i)
            add_backup(proof_.backups[i], proof_.backup_links[i]);
        add_start();
        std::ranges::stable_sort(system_.rules, {}, &UpperSystem::Rule::unknown);
        return std::move(system_);
    }

private:
    SparseView point_at(const Index& row) const { return proof::belief_of_row(proof_, states_, row); }

    void add_interpolation(Index row, std::span<const Index> set) {
        const SparseView point = point_at(row);
        Masses masses;
        for (std::size_t i = 0; i < point.size(); ++i)
            masses.push_back({point.indices[i], {point.values[i], point.values[i]}});
        add_group(masses, set);
        UpperSystem::Rule rule = close_rule(0, {}, 1.0);
        for (Index action = 0; action < actions_; ++action) {
            rule.unknown = std::size_t{row} * actions_ + action;
            rule.action = action;
            system_.rules.push_back(rule);
        }
    }

    void add_backup(Entry entry, std::span<const Link> links) {
        for (const Index observation : posteriors_.form(point_at(entry.row), entry.action))
            add_group(posteriors_.after(observation), proof::set_for(proof_, links, observation));
        close_step(entry);
    }

    void add_revealed(Entry entry) {
        const SparseView row = model_.held().transition(entry.row, entry.action);
        const Range scale = model_.transition_scale(entry.row, entry.action);
        for (std::size_t k = 0; k < row.size(); ++k)
            add_group({{row.indices[k], {scale.low * row.values[k], scale.high * row.values[k]}}}, {});
        close_step(entry);
    }

    /// Of each posterior's splits it keeps the last that has no deficit, which is the one that uses its
    /// point.
    void split_one_step_posteriors() {
        std::vector<Term> kept;
        for (Index list = 0; list < proof_.one_step_links.size(); ++list) {
            for (const Index observation : posteriors_.form(point_at(list % states_), list / states_)) {
                splitter_.for_each_split(posteriors_.after(observation),
                                         proof::set_for(proof_, proof_.one_step_links[list], observation),
                                         [&](const proof::Split& split) {
                                             if (split.deficit.empty()) kept = terms_of(split);
                                         });
                one_step_.push_back({observation, one_step_terms_.append(kept)});
            }
            one_step_.end_list();
            require_room(one_step_terms_);
        }
    }

    void add_delayed(Entry entry) {
        const SparseView point = point_at(entry.row);
        std::map<Index, std::vector<Term>> by_observation;
        for (std::size_t i = 0; i < point.size(); ++i) {
            const double share = point.values[i];
            for (const auto& [observation, list] :
                 one_step_[std::size_t{entry.action} * states_ + point.indices[i]]) {
                std::vector<Term>& terms = by_observation[observation];
                for (const auto& [row, weight, doubt] : one_step_terms_[list])
                    terms.push_back({row, {share * weight.low, share * weight.high}, share * doubt});
            }
        }
        for (const auto& [observation, terms] : by_observation) {
            add_option(terms);
            system_.groups.end_list();
        }
        close_step(entry);
    }

    void add_start() {
        std::vector<std::vector<Index>> sets(model_.starts().size());
        for (const auto& [start, set] : proof_.starts)
            std::ranges::copy(proof_.sets[set], std::back_inserter(sets[start]));
        for (std::size_t i = 0; i < sets.size(); ++i) add_group(model_.starts()[i], sets[i]);
        system_.rules.push_back(close_rule(proof_.values.size(), {}, 1.0));
    }

    void add_group(const Masses& c, std::span<const Index> set) {
        splitter_.for_each_split(c, set, [&](const proof::Split& split) { add_option(terms_of(split)); });
        system_.groups.end_list();
    }

    const std::vector<Term>& terms_of(const proof::Split& split) {
        terms_.clear();
        const double shortfall = split.mass - split.scale;
        for (std::size_t j = 0; j < split.mixture.size(); ++j) {
            const double weight = split.scale * split.mixture.values[j];
            const double doubt =
                shortfall <= noise_share * split.mass ? shortfall * split.mixture.values[j] : 0.0;
            terms_.push_back({split.mixture.indices[j], {weight, weight}, doubt});
        }
        const auto add_rest = [&](Index row, Range rest) {
            const double size = std::max(rest.high, -rest.low);
            const bool is_noise = !split.mixture.empty() && size <= noise_share * split.mass;
            terms_.push_back({row, rest, is_noise ? size : rest.high - rest.low});
        };
        for (const auto& [state, rest] : split.surplus) add_rest(state, rest);
        for (const auto& [state, rest] : split.deficit) add_rest(rows_ + state, rest);
        return terms_;
    }

    /// Terms of one row become one.
    void add_option(std::span<const Term> terms) {
        const std::size_t first = system_.options.items().size();
        for (const Term& term : terms) {
            if (places_[term.row] == no_index) {
                places_[term.row] = static_cast<Index>(system_.options.items().size());
                system_.options.push_back({term.row, {}, 0.0});
            }
            Term& sum = system_.options.items()[places_[term.row]];
            sum = {term.row,
                   {sum.weight.low + term.weight.low, sum.weight.high + term.weight.high},
                   sum.doubt + term.doubt};
        }
        const auto added = system_.options.items().subspan(first);
        for (const Term& term : added) places_[term.row] = no_index;
        longest_option_ = std::max(longest_option_, added.size());
        system_.groups.push_back(system_.options.end_list());
    }

    void close_step(Entry entry) {
        system_.rules.push_back(close_rule(std::size_t{entry.row} * actions_ + entry.action,
                                           model_.reward(point_at(entry.row), entry.action), discount_));
    }

    /// Takes the groups since the last rule.
    UpperSystem::Rule close_rule(std::size_t unknown, Range reward, double factor) {
        require_room(system_.options);
        const Index first = std::exchange(first_open_group_, system_.groups.size());
        const std::size_t additions = 8 + (first_open_group_ - first) + std::exchange(longest_option_, 0);
        return {unknown,
                reward,
                factor,
                first,
                first_open_group_,
                {},
                4 * unit_roundoff * static_cast<double>(additions)};
    }

    void require_room(const Lists<Term>& terms) {
        const std::size_t count = terms.items().size();
        if (count < next_check_) return;
        next_check_ = count + 100'000;
        if (count > most_terms || budget_.exhausted() || !budget_.could_spare(3 * count * sizeof(Term)))
            throw GivenUp();
    }

    const proof::ExactModel& model_;
    const proof::UpperProof& proof_;
    Budget& budget_;
    double discount_;
    Index states_;
    Index actions_;
    Index rows_;
    proof::Posteriors posteriors_;
    proof::Splitter splitter_;

    UpperSystem system_;
    Index first_open_group_ = 0;
    std::size_t longest_option_ = 0;
    std::size_t next_check_ = 100'000;
    std::vector<Term> terms_;
    std::vector<Index> places_;
    /// Per action and state, each observation with its list of terms.
    Lists<Link> one_step_;
    Lists<Term> one_step_terms_;
};

}  // namespace

std::optional<UpperSystem> UpperSystem::of(const proof::ExactModel& model, const Objective& objective,
                                           const proof::UpperProof& proof, StateRule state_rule,
                                           Budget& budget) {
    std::optional<UpperSystem> system;
    try {
        proof::rounding_upward(
            [&] { system = SystemBuilder(model, objective.discount(), proof, budget).build(state_rule); });
    } catch (const GivenUp&) {
        return std::nullopt;
    }
    return system;
}

}  // namespace boundscope::prover
