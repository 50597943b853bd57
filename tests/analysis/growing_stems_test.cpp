#include "analysis/separation/growing_stems.hpp"
#include "audio/core/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/signals.hpp"

#include <mutex>
#include <thread>

namespace acousma::test {
namespace {

/// Gives the first stem a quarter of the sound, and notes which blocks of one second it is asked for.
class Quartering : public Separator {
public:
    static constexpr int slow_rate = 4000;

    std::size_t entities() const override { return 2; }
    Blocking blocking(Frames) const override { return {slow_rate, 300, 50, 70}; }

    Stems split(const Excerpt& excerpt, const Progress&) const override {
        Stems stems = silent_stems(2, excerpt.sound.frames());
        add_scaled(excerpt.sound.samples(), 0.25, stems[0].samples());
        add_scaled(excerpt.sound.samples(), 0.75, stems[1].samples());
        const std::scoped_lock lock(mutex_);
        asked.push_back((excerpt.start + excerpt.first_kept) / slow_rate);
        return stems;
    }

    mutable std::vector<std::size_t> asked;

private:
    mutable std::mutex mutex_;
};

} // namespace

TEST_CASE("stems grow from the playhead, follow a seek, and leave the past for last") {
    const auto separator = std::make_shared<Quartering>();
    const GrowingStems stems(clip_in_memory(noise(2, 30000), Quartering::slow_rate), separator);
    stems.work_from({2.5});
    stems.finish(Progress([&](double) {
        if (separator->asked.size() == 2)
            stems.work_from({6});
        return true;
    }));
    CHECK(separator->asked == std::vector<std::size_t>{2, 3, 6, 7, 0, 1, 4, 5});
}

TEST_CASE("growing stems can be read anywhere meanwhile, and no block is separated twice") {
    const auto separator = std::make_shared<Quartering>();
    const Buffer sound = noise(2, 30000);
    const GrowingStems stems(clip_in_memory(sound, Quartering::slow_rate), separator);
    stems.clips()[1]->read(21000, 100);
    CHECK(separator->asked == std::vector<std::size_t>{5});
    std::jthread worker([&] { stems.finish(); });
    Buffer whole(2, 30000);
    add_scaled(stems.clips()[0]->read(0, 30000).samples(), 4, whole.samples());
    worker.join();
    CHECK(snr_db(sound.samples(), whole.samples()) > 120);
    CHECK(separator->asked.size() == 8);
}

} // namespace acousma::test
