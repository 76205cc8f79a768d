#pragma once

#include <QStringList>
#include <filesystem>
#include <stop_token>
#include <vector>

/// The folders in which the user keeps models, remembered between starts.
namespace boundscope::ui {

QStringList model_folders();
std::vector<std::filesystem::path> model_folder_paths();
void set_model_folders(QStringList folders);

/// The model files in a folder and under it, up to a few thousand. It reads the disk, so it is for a worker.
QStringList list_model_files(const QString& folder, const std::stop_token& stop);

}  // namespace boundscope::ui
