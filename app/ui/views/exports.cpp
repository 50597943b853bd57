#include "app/ui/views/exports.hpp"

#include "app/tasks/exporting.hpp"
#include "audio/partials/partials_file.hpp"

namespace acousma {
namespace fs = std::filesystem;
namespace {

using Writer = std::function<std::string(const Scene&, const fs::path&, const Progress&)>;

void ask_to_export(Workspace& workspace, FileDialog& dialog, FileRequest request, const Writer& writer) {
    request.chosen = [&workspace, writer](const fs::path& file) {
        workspace.writer.export_to(file, "Exporting " + file.filename().string(),
                                   [writer, file](const Scene& scene, const Progress& progress) {
                                       return writer(scene, file, progress);
                                   });
    };
    dialog.ask(std::move(request));
}

} // namespace

std::string suggested_name(const Project& project, const std::string& ending) {
    const std::string stem = project.file.stem().string();
    return (stem.empty() ? "Untitled" : stem) + ending;
}

void ask_to_export_stems(Workspace& workspace, FileDialog& dialog) {
    ask_to_export(workspace, dialog,
                  {"Export the stems",
                   FileRequest::Purpose::folder,
                   {".wav"},
                   {},
                   suggested_name(workspace.project(), " stems")},
                  [](const Scene& scene, const fs::path& folder, const Progress& progress) {
                      export_stems(scene, folder, progress);
                      return "Exported the stems to " + folder.string();
                  });
}

void ask_to_export_informed_mix(Workspace& workspace, FileDialog& dialog) {
    ask_to_export(workspace, dialog,
                  {"Export an informed mix",
                   FileRequest::Purpose::save,
                   {".flac", ".wav"},
                   {},
                   suggested_name(workspace.project(), " informed.flac")},
                  [](const Scene& scene, const fs::path& file, const Progress& progress) {
                      return file.filename().string() + ": " +
                             summary_of(export_informed_mix(scene, file, progress));
                  });
}

void ask_to_export_notes(Workspace& workspace, FileDialog& dialog) {
    ask_to_export(workspace, dialog,
                  {"Export the notes",
                   FileRequest::Purpose::save,
                   {".mid", ".csv", ".midi"},
                   {},
                   suggested_name(workspace.project(), " notes.mid")},
                  [](const Scene& scene, const fs::path& file, const Progress& progress) {
                      return "Exported " + export_notes(scene, file, progress) + " to " + file.string();
                  });
}

void ask_to_export_partials(Workspace& workspace, FileDialog& dialog, const Partials& partials) {
    ask_to_export(workspace, dialog,
                  {"Export the partials",
                   FileRequest::Purpose::save,
                   {".sdif", ".txt", ".partials"},
                   {},
                   "partials.sdif"},
                  [partials](const Scene&, const fs::path& file, const Progress&) {
                      save_partials(partials, file);
                      return "Exported the partials to " + file.string();
                  });
}

} // namespace acousma
