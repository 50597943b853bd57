#include "app/ui/views/exports.hpp"

#include "app/formats/notes_file.hpp"
#include "app/tasks/exporting.hpp"
#include "audio/partials/partials_file.hpp"

namespace acousma {
namespace fs = std::filesystem;
namespace {

using Writer = std::function<std::string(const Scene&, const fs::path&, const Progress&)>;

void ask_to_export(Session& session, FileDialog& dialog, FileRequest request, const Writer& writer) {
    request.chosen = [&session, writer](const fs::path& file) {
        session.workspace.export_to(file, "Exporting " + file.filename().string(),
                                    [writer, file](const Work& work, const Progress& progress) {
                                        return writer(work.scene, file, progress);
                                    });
    };
    dialog.ask(std::move(request));
}

} // namespace

std::string suggested_name(Session& session, const std::string& ending) {
    const std::string stem = session.piece().file.stem().string();
    return (stem.empty() ? "Untitled" : stem) + ending;
}

void ask_to_export_stems(Session& session, FileDialog& dialog) {
    ask_to_export(
        session, dialog,
        {"Export the stems", FileRequest::Purpose::folder, {".wav"}, {}, suggested_name(session, " stems")},
        [](const Scene& scene, const fs::path& folder, const Progress& progress) {
            export_stems(scene, folder, progress);
            return "Exported the stems to " + folder.string();
        });
}

void ask_to_export_informed_mix(Session& session, FileDialog& dialog) {
    ask_to_export(session, dialog,
                  {"Export an informed mix",
                   FileRequest::Purpose::save,
                   {".flac", ".wav"},
                   {},
                   suggested_name(session, " informed.flac")},
                  [](const Scene& scene, const fs::path& file, const Progress& progress) {
                      return file.filename().string() + ": " +
                             summary_of(export_informed_mix(scene, file, progress));
                  });
}

void ask_to_export_notes(Session& session, FileDialog& dialog) {
    ask_to_export(
        session, dialog,
        {"Export the notes", FileRequest::Purpose::save, {".csv"}, {}, suggested_name(session, " notes.csv")},
        [](const Scene& scene, const fs::path& file, const Progress& progress) {
            export_notes(scene.sources, file, progress);
            return "Exported the notes to " + file.string();
        });
}

void ask_to_export_partials(Session& session, FileDialog& dialog, const Partials& partials) {
    ask_to_export(session, dialog,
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
