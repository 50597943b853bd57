#include "app/tasks/importer.hpp"

#include "app/scene/partial_model.hpp"
#include "app/scene/source_operations.hpp"
#include "audio/partials/partials_file.hpp"

namespace acousma {
namespace fs = std::filesystem;

void Importer::add_sounds(const std::vector<fs::path>& files, Seconds start, const Then& then) {
    add(files, start, open_source, then);
}

void Importer::add_partials(const fs::path& file, Seconds start, const Then& then) {
    const auto read = [](const fs::path& named, Notices&, const Progress&) {
        Partials partials = load_partials(named);
        try {
            return source_playing(named.stem().string(), asset_of(model_of(std::move(partials))));
        } catch (const Error& error) {
            throw Error(named, error.what());
        }
    };
    add({file}, start, read, then);
}

void Importer::add(const std::vector<fs::path>& files, Seconds start, const Read& read, const Then& then) {
    std::erase_if(reading_, [](const Job& job) { return !job.running(); });
    reading_.push_back(
        jobs_->start("Adding sources", [this, files, start, read, then](const Progress& progress) {
            std::vector<Source> sources;
            Notices notices;
            std::vector<std::string> errors;
            const auto count = static_cast<double>(files.size());
            for (double done = 0; const fs::path& file : files) {
                try {
                    sources.push_back(read(file, notices, progress.part(done / count, (done + 1) / count)));
                } catch (const Error& error) {
                    errors.emplace_back(error.what());
                }
                ++done;
            }
            return [this, sources, start, notices, errors, then] {
                std::ranges::copy(errors, std::back_inserter(messages_->errors));
                if (!notices.empty())
                    messages_->note(notices.back());
                if (messages_->attempt([&] { document_->apply(add_sources, sources, start); }))
                    std::ranges::for_each(sources, then);
            };
        }));
}

} // namespace acousma
