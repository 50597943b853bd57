// Replaces the C library's allocator and locks with ones that count calls made inside the callback.

#include "app/scene/channel_operations.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/scenes.hpp"

#include <dlfcn.h>

namespace {

thread_local bool in_callback = false;
std::atomic<int> offences = 0;

void note_call() {
    if (in_callback)
        ++offences;
}

} // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming,readability-inconsistent-declaration-parameter-name):
// glibc's names
extern "C" {
void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);
void __libc_free(void*);

void* malloc(std::size_t size) noexcept {
    note_call();
    return __libc_malloc(size);
}

void* calloc(std::size_t count, std::size_t size) noexcept {
    note_call();
    return __libc_calloc(count, size);
}

void* memalign(std::size_t alignment, std::size_t size) noexcept {
    note_call();
    return __libc_memalign(alignment, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
    return memalign(alignment, size);
}

void free(void* memory) noexcept {
    note_call();
    __libc_free(memory);
}

int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
    static const auto real =
        reinterpret_cast<int (*)(pthread_mutex_t*)>(dlsym(RTLD_NEXT, "pthread_mutex_lock"));
    note_call();
    return real(mutex);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming,readability-inconsistent-declaration-parameter-name)

namespace acousma::test {

TEST_CASE("the watch itself sees an allocation, its release and a lock") {
    std::mutex mutex;
    offences = 0;
    in_callback = true;
    noise(1, 10);
    { const std::scoped_lock lock(mutex); }
    in_callback = false;
    CHECK(offences == 3);
}

TEST_CASE("the device callback never allocates, frees or locks") {
    const int device_rate = GENERATE(44100, 96000);
    Playback preview = on_preset("5.1");
    preview.preview = true;
    preview.layout->crossover_hz = 80;
    Playback measured = preview;
    measured.law = PanningLaw::transaural;
    for (Speaker& speaker : measured.layout->speakers) {
        speaker.equaliser = {{250, {-6}, 2}};
        speaker.ears = {48000,
                        19000,
                        {},
                        {0.005},
                        std::make_shared<const Buffer>(noise(2, 2000, speaker.channel, 0.02F))};
    }
    EditedProgramme programme{
        scene_of({source_of(noise(2, 200000)), source_of(noise(1, 200000)), source_of(noise(2, 200000))})};
    programme.scene.doppler = true;
    programme.scene.room.on = true;
    programme.scene.sources[1].automation.path = orbit({{0}, {20}, {5}}, {1}, {9});
    programme.scene.sources[2].mix.role = Role::ambience;
    programme.identified = 0;

    programme.scene.known_music = Music{{{{0}, {0.4}, {0.9}, {1.3}}, {0}}, {}};
    programme.scene.rhythm = {0.6, true}; // on the first playback only, since stretching is slow

    Player player(device_rate, 12, true, nullptr, {2});
    player.play(true);
    const std::vector<float> input(600);
    std::vector<float> output(3600);
    offences = 0;
    for (const Playback& playback : {on_headphones(), Playback(), on_preset("7.1.4", PanningLaw::transaural),
                                     preview, measured, on_preset("7.1.4", PanningLaw::allrad),
                                     on_preset("ring8", PanningLaw::dbap), Playback{.ambisonic_order = 2}}) {
        programme.playback = playback;
        programme.scene.sources[0].id = new_id();
        player.seek({0.5});
        for (int block = 0; block < 40 || !player.settled() || player.position() < Seconds{0.7}; ++block) {
            programme.scene.sources[0].mix.position = {{7.0 * block}, {0}, {block % 30 / 10.0}};
            programme.scene.tilt = {{2.0 * block}, {-3.0 * block}};
            programme.scene.room.decay = {0.5 + block % 7};
            player.set(programme);
            in_callback = true;
            player.process(input, output);
            in_callback = false;
            std::this_thread::sleep_for(std::chrono::milliseconds(programme.scene.rhythm.steady ? 20 : 3));
        }
        programme.scene.rhythm = {};
        CHECK(power_db(output) > -60);
    }
    CHECK(offences == 0);
}

TEST_CASE("nor does it with inputs, beds, fields and groups, under a transport") {
    Scene scene =
        scene_of({source_of(noise(6, 200000)), source_of(noise(9, 200000)), source_of(noise(2, 200000))});
    scene.sources[0].format = format_named("5.1");
    scene.sources[1].format = format_named("ambix");
    feed_groups(scene, scene.sources[2].id, {"Front", "Back"});
    set_inputs(scene, 2);
    Player player(48000, 8, false, nullptr, {2, true});
    player.capture(true);
    const Buffer input = noise(1, 256);
    Buffer output(8, 256);
    const std::array ins{input[0].data(), input[0].data()};
    std::array<float*, 8> outs{};
    for (std::size_t c = 0; c < outs.size(); ++c)
        outs[c] = output[c].data();
    offences = 0;
    for (const Playback& playback : {on_preset("ring8"), on_headphones()})
        for (Frames frame = 0; frame < 20000 || player.take_source_level(1) == 0; frame += 256) {
            for (Source& source : scene.sources)
                source.mix.position.azimuth = {static_cast<double>(frame % 9000) / 100};
            player.set({.scene = scene, .playback = playback, .hall_gain = 0.5F, .follows_transport = true});
            in_callback = true;
            player.process_planar({ins, outs, 256, {true, frame % 150000}});
            in_callback = false;
            std::this_thread::sleep_for(std::chrono::milliseconds(3));
        }
    CHECK(power_db(output[0]) > -60);
    CHECK(offences == 0);
}

} // namespace acousma::test
