#include "app/cli/commands.hpp"

#include "app/cli/terminal.hpp"

#include <fmt/format.h>

namespace acousma {

void run_separate(const SeparateOptions& options) {
    const auto [scene, kind] =
        separate_into(options.input, options.folder, options.request, song_model_in(options.model), tell,
                      terminal_progress("Separating"));
    fmt::print("{}: {} {} in {}\n", (options.folder / "scene.json").string(), scene.sources.size(),
               scene.sources.size() == 1 ? "source" : "sources", kind);
    for (const Source& source : scene.sources)
        fmt::print("  {:<7} {:>6.1f} degrees  {}\n", source.file.filename().string(),
                   source.home().azimuth.value, printable(source.name));
}

} // namespace acousma
