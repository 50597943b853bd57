#include "audio/files/output_set.hpp"

#include "audio/core/progress.hpp"
#include "audio/files/pending_file.hpp"

#include <algorithm>
#include <mutex>
#include <set>
#include <utility>

#include <fcntl.h>
#include <unistd.h>

namespace acousma {
namespace fs = std::filesystem;
namespace {

thread_local OutputSet* innermost_set = nullptr;

std::mutex landing_mutex;
bool outputs_abandoned = false;

void land_together(const std::vector<std::shared_ptr<ScratchFile>>& files) {
    std::size_t landed = 0;
    try {
        std::ranges::for_each(files, &ScratchFile::give_name); // the last step that needs room on the disk
        for (; landed < files.size(); ++landed)
            files[landed]->land();
    } catch (...) {
        while (landed > 0)
            files[--landed]->take_back();
        throw;
    }
    std::ranges::for_each(files, &ScratchFile::drop_name);
}

/// So that the new names outlast a power cut. Not every file system can.
void sync_folder(const fs::path& folder) {
    if (const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC); descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

} // namespace

OutputSet::OutputSet(std::vector<fs::path> inputs)
    : outer_(std::exchange(innermost_set, this)), inputs_(std::move(inputs)) {}

OutputSet::~OutputSet() {
    innermost_set = outer_;
    files_.clear();
    for (const fs::path& folder : folders_)
        if (outer_ != nullptr)
            outer_->remove_later_if_empty(folder);
        else
            rmdir(folder.c_str());
}

void OutputSet::expect(const std::vector<fs::path>& files) const {
    for (auto file = files.begin(); file != files.end(); ++file) {
        if (file->empty())
            continue;
        refuse_inputs(*file);
        std::for_each(file + 1, files.end(),
                      [&](const fs::path& other) { refuse_same_output(*file, other); });
        const ScratchFile trial(*file);
    }
}

fs::path OutputSet::waiting(const fs::path& target) const {
    return (*std::ranges::find(files_, target, &ScratchFile::target))->path();
}

void OutputSet::commit() {
    if (outer_ != nullptr) {
        for (std::shared_ptr<ScratchFile>& file : std::exchange(files_, {}))
            outer_->add(std::move(file));
        return;
    }
    std::set<fs::path> folders;
    for (const std::shared_ptr<ScratchFile>& file : files_)
        folders.insert(file->destination().parent_path());
    {
        const std::scoped_lock lock(landing_mutex);
        if (outputs_abandoned)
            throw Cancelled();
        land_together(std::exchange(files_, {}));
    }
    std::ranges::for_each(folders, sync_folder);
}

OutputSet* OutputSet::current() noexcept {
    return innermost_set;
}

void OutputSet::add(std::shared_ptr<ScratchFile> file) {
    refuse_inputs(file->target());
    for (const std::shared_ptr<ScratchFile>& other : files_)
        if (other->destination() == file->destination())
            refuse_same_output(other->target(), file->target());
    files_.push_back(std::move(file));
}

void OutputSet::remove_later_if_empty(const fs::path& folder) {
    folders_.push_back(folder);
}

void OutputSet::refuse_inputs(const fs::path& file) const {
    for (const fs::path& input : inputs_)
        refuse_to_overwrite(input, file);
}

void abandon_outputs() {
    const std::scoped_lock lock(landing_mutex);
    outputs_abandoned = true;
}

} // namespace acousma
