#include "app/tasks/calibration_store.hpp"

#include "app/formats/calibration_file.hpp"
#include "audio/files/pending_file.hpp"

namespace acousma {
namespace fs = std::filesystem;
namespace {

void replace_calibration(const CalibrationSession& session, const fs::path& file) {
    const std::vector<fs::path> superseded = takes_listed_in(file);
    std::error_code ignored;
    const PendingFolder made(file.parent_path());
    if (session.takes)
        save_calibration(session, nullptr, file);
    else
        fs::remove(file, ignored);
    const std::vector<fs::path> kept = takes_listed_in(file);
    for (const fs::path& take : superseded)
        if (std::ranges::count(kept, take) == 0 &&
            fs::equivalent(take.parent_path().parent_path(), file.parent_path(), ignored))
            fs::remove(take, ignored);
}

} // namespace

CalibrationStore::CalibrationStore(const fs::path& folder, Jobs& jobs, Messages& messages)
    : file_(folder / "calibration.json"), jobs_(&jobs), writes_(jobs, messages) {
    if (std::error_code ignored; fs::exists(file_, ignored))
        messages.attempt([&] { kept_ = load_calibration(file_); });
}

void CalibrationStore::keep(const CalibrationSession& session) {
    if (session != kept_ && (session.takes || kept_.takes))
        writes_.add({"Keeping the calibration", [session, file = file_]() -> Jobs::Task {
                         return [session, file](const Progress&) {
                             replace_calibration(session, file);
                             return [] {};
                         };
                     }});
    kept_ = session;
    writes_.update();
}

void CalibrationStore::flush() {
    for (; writes_.busy(); std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
        jobs_->poll();
        writes_.update();
    }
}

} // namespace acousma
