#include "app/formats/notes_file.hpp"

#include "analysis/notes/transcription.hpp"
#include "app/formats/scene_storage.hpp"

#include <fmt/format.h>

namespace acousma {
namespace {

/// Quoted, and with an apostrophe before what a spreadsheet would take for a formula.
std::string csv_text(const std::string& text) {
    std::string quoted = text.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
    for (const char c : text)
        quoted.append(c == '"' ? 2 : 1, c);
    return quoted + '"';
}

} // namespace

std::size_t export_pitch_lines(const Scene& scene, const std::filesystem::path& file,
                               const Progress& progress) {
    refuse_to_overwrite(scene, file);
    PendingFile pending(file);
    std::string text = "source,time,onset,hz,midi,level_db\n";
    std::size_t onsets = 0;
    const auto count = static_cast<double>(scene.sources.size());
    for (double done = 0; const Source& source : scene.sources) {
        if (source.regions->empty())
            continue;
        const Seconds start = source.start();
        for (const NoteFrame& frame :
             notes_of(*source.audio(), progress.part(done / count, (done + 1) / count))) {
            if (frame.hz == 0 && !frame.onset)
                continue;
            const std::string pitch =
                frame.hz > 0 ? fmt::format("{:.2f},{:.2f}", frame.hz, note_number(frame.hz)) : ",";
            text += fmt::format("{},{:.3f},{:d},{},{:.1f}\n", csv_text(source.name),
                                (start + frame.time).value, frame.onset, pitch, frame.level.value);
            onsets += frame.onset ? 1 : 0;
        }
        ++done;
    }
    pending.write(text);
    pending.commit();
    return onsets;
}

} // namespace acousma
