#include "ui/gallery/model_folders.hpp"

#include <QDirIterator>
#include <QSettings>

#include "core/formats/model_formats.hpp"
#include "ui/common/text.hpp"

namespace boundscope::ui {
namespace {

constexpr const char* folders_key = "files/model_folders";

}  // namespace

QStringList model_folders() {
    return QSettings().value(folders_key).toStringList();
}

std::vector<std::filesystem::path> model_folder_paths() {
    std::vector<std::filesystem::path> paths;
    for (const QString& folder : model_folders()) paths.push_back(to_path(folder));
    return paths;
}

void set_model_folders(QStringList folders) {
    folders.removeDuplicates();
    QSettings().setValue(folders_key, folders);
}

QStringList list_model_files(const QString& folder, const std::stop_token& stop) {
    constexpr qsizetype most_files = 2000;
    constexpr int most_entries = 50'000;
    QStringList files;
    QDirIterator entries(folder, QDir::Files, QDirIterator::Subdirectories);
    for (int seen = 0;
         entries.hasNext() && seen < most_entries && files.size() < most_files && !stop.stop_requested();
         ++seen) {
        const QString path = entries.next();
        if (model_formats().claiming(to_path(path)) != nullptr) files.push_back(path);
    }
    files.sort(Qt::CaseInsensitive);
    return files;
}

}  // namespace boundscope::ui
