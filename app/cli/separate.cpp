#include "app/cli/commands.hpp"

#include "app/cli/terminal.hpp"
#include "app/tasks/separation_folder.hpp"
#include "app/tasks/sound_files.hpp"
#include "app/tasks/streaming.hpp"
#include "audio/files/spool.hpp"

#include <fmt/format.h>

#include <fstream>
#include <iostream>
#include <set>

namespace acousma {
namespace fs = std::filesystem;
namespace {

void separate_file(const fs::path& input, const fs::path& folder, const SeparateOptions& options,
                   const SongBackEnds& back_ends, const std::function<void(const std::string&)>& say) {
    const auto [scene, kind, warning] =
        separate_into(input, folder, options.request, back_ends, say, terminal_progress("Separating"));
    if (!warning.empty())
        warn((folder / "scene.json").string() + ": " + warning);
    fmt::print("{}: {} {} in {}\n", (folder / "scene.json").string(), scene.sources.size(),
               scene.sources.size() == 1 ? "source" : "sources", kind);
    for (const Source& source : scene.sources)
        fmt::print("  {:<7} {:>6.1f} degrees  {}\n", stem_file(source).filename().string(),
                   source.home().azimuth.value, printable(source.name));
}

/// Decoders must be able to seek, so standard input is first copied into the cache.
void separate_input(const fs::path& input, const fs::path& folder, const SeparateOptions& options,
                    const SongBackEnds& back_ends) {
    if (input != "-")
        return separate_file(input, folder, options, back_ends, tell);
    const PendingFolder output(folder); // before waiting for the input
    const fs::path cache = xdg_folder("XDG_CACHE_HOME", ".cache");
    const PendingFolder made(cache);
    const PendingFile copy(cache / "standard input");
    const auto renamed = [&](const std::string& message) {
        for (const std::string& name : {copy.scratch().string(), copy.scratch().filename().string()})
            if (message.starts_with(name))
                return "standard input" + message.substr(name.size());
        return message;
    };
    std::ofstream stream(copy.scratch(), std::ios::binary);
    std::vector<char> block(1 << 16);
    while (std::cin.read(block.data(), std::ssize(block)).gcount() > 0)
        stream.write(block.data(), std::cin.gcount());
    if (!stream.flush())
        throw Error(cache, "cannot hold standard input: " + system_error_text());
    try {
        separate_file(copy.scratch(), folder, options, back_ends,
                      [&](const std::string& message) { tell(renamed(message)); });
    } catch (const Error& error) {
        throw Error(renamed(error.what()));
    }
}

void check_request(const SeparationRequest& request, const SongBackEnds& back_ends) {
    const bool by_direction =
        request.reading.locate.count || (!request.stream && request.method != Method::best);
    if (request.stream && by_direction)
        throw Error("--method stream always gives four parts, so it takes no --sources");
    if (back_ends.all_are_songs && (by_direction || request.stream || request.voices))
        throw Error(
            "HT Demucs separates a song's parts, so it takes no --sources, --voices or other --method");
    if (request.two_stems && std::ranges::count(back_ends.best->parts(), *request.two_stems) == 0)
        throw Error(fmt::format("this model finds no {}; htdemucs_6s has a guitar and a piano",
                                word_for(*request.two_stems)));
}

/// A recording of a batch, and the folder that mirrors the one that it was found in.
struct BatchItem {
    fs::path recording;
    fs::path parent;
};

std::vector<BatchItem> batch_of(const SeparateOptions& options) {
    std::vector<BatchItem> batch;
    Notices notices;
    for (std::error_code ignored; const fs::path& input : options.inputs)
        if (!fs::is_directory(input, ignored))
            batch.push_back({input, options.folder});
        else
            for (const fs::path& file : sound_files_under(input, notices))
                batch.push_back({file, (options.folder / file.lexically_relative(input)).parent_path()});
    std::ranges::for_each(notices, tell);
    if (batch.empty())
        throw Error(options.inputs.front(), "this folder has no sound files");
    return batch;
}

} // namespace

void run_separate(const SeparateOptions& options) {
    const SongBackEnds back_ends = back_ends_for(options.model, terminal_progress("Loading the model"));
    check_request(options.request, back_ends);
    if (const SeparationRequest& request = options.request; request.stream && options.folder == "-") {
        if (options.inputs.size() > 1 || request.ambience || !request.format.empty() || request.reading.track)
            throw Error("standard output takes one recording, without --ambience, --format or --track");
        return stream_parts(options.inputs.front(), back_ends.network, request.two_stems,
                            terminal_progress("Separating"));
    }
    const std::vector<BatchItem> batch = batch_of(options);
    if (options.inputs == std::vector{batch.front().recording})
        return separate_input(batch.front().recording, options.folder, options, back_ends);

    std::set<fs::path> used;
    std::size_t failed = 0;
    for (const BatchItem& item : batch) {
        const fs::path& input = item.recording;
        const std::string name = input == "-" ? "standard input" : input.stem().string();
        fs::path folder = item.parent / name;
        const auto taken = [&] {
            return used.contains(folder) ||
                   SeparationFolder(folder, options.request.force).holds_other_than(input);
        };
        for (int copy = 2; taken(); ++copy)
            folder = item.parent / fmt::format("{} ({})", name, copy);
        used.insert(folder);
        try {
            separate_input(input, folder, options, back_ends);
        } catch (const Error& error) {
            tell(error.what());
            ++failed;
        }
    }
    if (failed > 0)
        throw Error(fmt::format("{} of {} recordings could not be separated", failed, batch.size()));
}

} // namespace acousma
