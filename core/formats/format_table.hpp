#pragma once

#include <algorithm>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace boundscope {

/// In any letter case, and also before ".gz".
bool has_ending(const std::filesystem::path& path, std::string_view ending);

/// For a file dialog: "POMDPX (*.pomdpx *.xml)".
std::string dialog_filter(std::string_view title, const std::vector<std::string_view>& endings);

/// "a", "a or b", "a, b or c".
std::string alternatives(const std::vector<std::string_view>& words);

/// The formats of one kind of file. Flags, help, file dialogs, sniffing and tests all follow from its rows,
/// which have a key, a name, endings, and the functions `recognises` and `write`.
template <class Format>
class FormatTable {
public:
    /// Exactly one row has no `recognises`: it gets the texts that no other claims.
    FormatTable(std::initializer_list<Format> rows) : rows_(rows) {}

    auto begin() const { return rows_.begin(); }
    auto end() const { return rows_.end(); }

    /// What is written where nothing asks for another: the first row.
    const Format& usual() const { return rows_.front(); }

    /// For reading. The first thousand characters are enough, unless they are all comment.
    const Format& of_text(std::string_view text) const {
        for (const Format& format : rows_) {
            if (format.recognises != nullptr && format.recognises(text)) return format;
        }
        return *std::ranges::find(rows_, nullptr, &Format::recognises);
    }

    /// For writing.
    const Format& of_name(const std::filesystem::path& path) const {
        const Format* format = claiming(path);
        return format != nullptr ? *format : usual();
    }

    /// Null for a name whose ending no format has.
    const Format* claiming(const std::filesystem::path& path) const {
        for (const Format& format : rows_) {
            for (const std::string_view ending : format.endings) {
                if (has_ending(path, ending)) return &format;
            }
        }
        return nullptr;
    }

    /// Null for an unknown key.
    const Format* of_key(std::string_view key) const {
        const auto found = std::ranges::find(rows_, key, &Format::key);
        return found == rows_.end() ? nullptr : &*found;
    }

    std::vector<const Format*> writable() const {
        std::vector<const Format*> formats;
        for (const Format& format : rows_) {
            if (format.write != nullptr) formats.push_back(&format);
        }
        return formats;
    }

    std::vector<std::string_view> endings() const {
        std::vector<std::string_view> all;
        for (const Format& format : rows_)
            all.insert(all.end(), format.endings.begin(), format.endings.end());
        return all;
    }

    /// For help: "Cassandra or POMDPX".
    std::string names() const {
        std::vector<std::string_view> all;
        for (const Format& format : rows_) {
            if (!format.endings.empty()) all.push_back(format.name);
        }
        return alternatives(all);
    }

    /// For help: "POMDPX for .pomdpx or .xml, otherwise Cassandra".
    std::string naming_rule() const {
        std::string rule;
        for (const Format* format : writable()) {
            if (format != &usual())
                rule += std::string(format->name) + " for " + alternatives(format->endings) + ", ";
        }
        return rule + "otherwise " + std::string(usual().name);
    }

    /// One filter for all that can be opened.
    std::string open_filter(std::string_view title) const {
        std::vector<std::string_view> all = endings();
        all.emplace_back(".gz");
        return dialog_filter(title, all);
    }

    /// A filter for each format that can be written, between ";;".
    std::string save_filters() const {
        std::string filters;
        for (const Format* format : writable())
            filters += (filters.empty() ? "" : ";;") + dialog_filter(format->name, format->endings);
        return filters;
    }

private:
    std::vector<Format> rows_;
};

}  // namespace boundscope
