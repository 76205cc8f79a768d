#include "core/proof/certificate_file.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <bit>
#include <cstring>

namespace boundscope::proof {
namespace {

static_assert(std::endian::native == std::endian::little && std::numeric_limits<double>::is_iec559,
              "numbers are written as they lie in memory");

constexpr std::string_view version_line = "1\n";
constexpr Index discounted_kind = 0;
constexpr Index finite_kind = 1;
constexpr Index goal_kind = 2;

std::uint32_t checksum_after(std::uint32_t before, std::string_view bytes) {
    return static_cast<std::uint32_t>(
        crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

class Writer {
public:
    explicit Writer(std::ostream& out) : out_(out) {}

    void bytes(std::string_view more) {
        constexpr std::size_t buffer_size = 1U << 16U;
        buffer_ += more;
        if (buffer_.size() >= buffer_size) flush();
    }
    template <class T>
    void items(std::span<const T> all) {
        if (!all.empty()) bytes({reinterpret_cast<const char*>(all.data()), all.size_bytes()});
    }
    template <class T>
    void one(T item) {
        items<T>({&item, 1});
    }
    void count(std::size_t number) {
        if (number >= no_index) throw std::length_error("the certificate is too large for its format");
        one(static_cast<Index>(number));
    }
    template <class T>
    void list(std::span<const T> all) {
        count(all.size());
        items(all);
    }
    template <class T>
    void lists(const Lists<T>& all) {
        count(all.size());
        for (Index i = 0; i < all.size(); ++i) list(all[i]);
    }
    void vectors(const SparseRows& all) {
        count(all.row_count());
        for (std::size_t i = 0; i < all.row_count(); ++i) {
            list(all[i].indices);
            items(all[i].values);
        }
    }
    void finish() {
        flush();
        one(checksum_);
        flush();
    }

private:
    void flush() {
        checksum_ = checksum_after(checksum_, buffer_);
        out_ << buffer_;
        buffer_.clear();
    }

    std::ostream& out_;
    std::string buffer_;
    std::uint32_t checksum_ = 0;
};

/// Allocates only for what the file really holds, whatever its counts say.
class Reader {
public:
    Reader(std::string_view bytes, std::size_t place) : bytes_(bytes), place_(place) {}

    /// Names what is being read, for errors.
    Reader& in(std::string_view section) {
        section_ = section;
        return *this;
    }
    template <class T>
    void items(std::size_t count, std::vector<T>& all) {
        const char* source = take(count * sizeof(T));
        all.resize(count);
        if (count > 0) std::memcpy(all.data(), source, count * sizeof(T));
    }
    template <class T>
    T one() {
        T item{};
        std::memcpy(&item, take(sizeof(T)), sizeof(T));
        return item;
    }
    template <class T>
    std::vector<T> list() {
        std::vector<T> all;
        items(one<Index>(), all);
        return all;
    }
    template <class T>
    Lists<T> lists() {
        Lists<T> all;
        std::vector<T> each;
        for (auto left = one<Index>(); left > 0; --left) {
            items(one<Index>(), each);
            all.append(each);
        }
        return all;
    }
    SparseRows vectors() {
        SparseRows all;
        SparseVector each;
        for (auto left = one<Index>(); left > 0; --left) {
            items(one<Index>(), each.indices);
            items(each.size(), each.values);
            all.append_row(each);
        }
        return all;
    }
    void finish() {
        const std::uint32_t computed = checksum_after(0, bytes_.substr(0, place_));
        if (in("checksum").one<std::uint32_t>() != computed)
            throw Refusal("the certificate is damaged: its checksum does not match");
        if (place_ < bytes_.size())
            throw Refusal(
                fmt::format("the certificate is too long: it ends at byte {} of {}", place_, bytes_.size()));
    }

private:
    const char* take(std::size_t length) {
        if (length > bytes_.size() - place_) {
            throw Refusal(fmt::format(
                "the certificate is cut short or damaged: at byte {} of {}, its {} would need {} more",
                place_, bytes_.size(), section_, length));
        }
        return bytes_.data() + std::exchange(place_, place_ + length);
    }

    std::string_view bytes_;
    std::size_t place_;
    std::string_view section_;
};

Objective read_goal(Reader& in) {
    const auto kind = in.one<Index>();
    const std::vector<Index> ends = in.list<Index>();
    if (kind > static_cast<Index>(GoalKind::Total) ||
        std::ranges::any_of(ends, [](Index end) { return end > 2; }))
        throw std::invalid_argument("it is no known goal");
    Goal goal{static_cast<GoalKind>(kind)};
    for (Index state = 0; state < ends.size(); ++state) {
        if (ends[state] != 0) (ends[state] == 1 ? goal.reach : goal.avoid).push_back(state);
    }
    return Objective::until(std::move(goal), static_cast<Index>(ends.size()));
}

void write_objective(const Objective& objective, Index state_count, Writer& writer) {
    writer.one(objective.has_goal() ? goal_kind : objective.is_finite() ? finite_kind : discounted_kind);
    writer.one(objective.discount());
    if (objective.is_finite()) {
        writer.one(objective.steps_at_start());
        writer.list(objective.terminal_values());
    } else if (objective.has_goal()) {
        writer.one(static_cast<Index>(objective.goal().kind));
        writer.count(state_count);
        for (Index state = 0; state < state_count; ++state)
            writer.one(Index{objective.has_arrived(state) ? 1U : objective.has_ended(state) ? 2U : 0U});
    }
}

Objective read_objective(Reader& in) {
    const auto kind = in.in("objective").one<Index>();
    if (kind > goal_kind)
        throw Refusal("the certificate states an objective that this version does not know");
    const auto discount = in.one<double>();
    try {
        if (kind == discounted_kind) return Objective::discounted(discount);
        if (kind == goal_kind) return read_goal(in);
        const auto horizon = in.one<Index>();
        return Objective::finite(discount, horizon, in.list<double>());
    } catch (const std::invalid_argument& error) {
        throw Refusal(fmt::format("the certificate's objective is not well formed: {}", error.what()));
    }
}

Certificate read_claim(Reader& in) {
    const Objective objective = read_objective(in);
    const auto has_costs = in.in("claim").one<Index>();
    if (has_costs > 1) throw Refusal("the certificate is for neither rewards nor costs");
    return {objective,       has_costs == 1 ? ValueKind::Cost : ValueKind::Reward,
            in.one<Index>(), in.one<Index>(),
            in.one<Index>(), in.one<double>(),
            in.one<double>()};
}

Controller read_controller(Reader& in, bool has_steps) {
    Controller controller;
    controller.supports = in.in("supports").lists<Index>();
    for (auto left = in.in("controller nodes").one<Index>(); left > 0; --left) {
        controller.nodes.push_back({in.one<Index>(), in.one<Index>(),
                                    std::make_shared<const std::vector<double>>(in.list<double>()),
                                    in.list<Link>(), has_steps ? in.one<Index>() : 0});
    }
    controller.starts = in.in("start nodes").list<Index>();
    return controller;
}

UpperProof read_table(Reader& in, bool has_steps) {
    return {in.in("points").vectors(),
            in.in("values").list<double>(),
            in.in("floors").list<double>(),
            in.in("mixtures").vectors(),
            in.in("sets").lists<Index>(),
            in.in("backups").list<Entry>(),
            in.in("lists for backups").lists<Link>(),
            in.in("interpolations").list<Link>(),
            in.in("one-step lists").lists<Link>(),
            in.in("start sets").list<Link>(),
            has_steps ? in.in("ranges for points").list<Steps>() : std::vector<Steps>(),
            has_steps ? in.in("ranges for backups").list<Steps>() : std::vector<Steps>()};
}

}  // namespace

void write_certificate(const Certificate& certificate, std::ostream& out) {
    Writer writer(out);
    writer.bytes(certificate_signature);
    writer.bytes(version_line);
    const bool has_steps = certificate.objective.is_finite();
    write_objective(certificate.objective, certificate.state_count, writer);
    writer.one(Index{certificate.values == ValueKind::Cost ? 1U : 0U});
    for (const Index size :
         {certificate.state_count, certificate.action_count, certificate.observation_count})
        writer.one(size);
    writer.one(certificate.lower);
    writer.one(certificate.upper);

    const Controller& below = certificate.below;
    writer.lists(below.supports);
    writer.count(below.nodes.size());
    for (const ControllerNode& node : below.nodes) {
        writer.one(node.action);
        writer.one(node.support);
        writer.list<double>(*node.values);
        writer.list<Link>(node.successors);
        if (has_steps) writer.one(node.steps);
    }
    writer.list<Index>(below.starts);

    const UpperProof& above = certificate.above;
    writer.vectors(above.points);
    writer.list<double>(above.values);
    writer.list<double>(above.floors);
    writer.vectors(above.mixtures);
    writer.lists(above.sets);
    writer.list<Entry>(above.backups);
    writer.lists(above.backup_links);
    writer.list<Link>(above.interpolations);
    writer.lists(above.one_step_links);
    writer.list<Link>(above.starts);
    if (has_steps) {
        writer.list<Steps>(above.point_steps);
        writer.list<Steps>(above.backup_steps);
    }
    if (certificate.objective.has_goal()) writer.list<Step>(above.redefinitions);
    writer.finish();
}

Certificate read_certificate(std::string_view bytes) {
    if (!bytes.starts_with(certificate_signature))
        throw Refusal("this is not a certificate: its first line is wrong");
    if (!bytes.substr(certificate_signature.size()).starts_with(version_line))
        throw Refusal("the certificate is not of version 1, which is the one that this program reads");
    Reader in(bytes, certificate_signature.size() + version_line.size());
    Certificate certificate = read_claim(in);
    certificate.below = read_controller(in, certificate.objective.is_finite());
    certificate.above = read_table(in, certificate.objective.is_finite());
    if (certificate.objective.has_goal())
        certificate.above.redefinitions = in.in("redefinitions").list<Step>();
    in.finish();
    return certificate;
}

}  // namespace boundscope::proof
