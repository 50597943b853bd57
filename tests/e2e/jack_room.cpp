// A JACK client that plays the part of a room with KEMAR in it. It is the device "room": one output for
// each loudspeaker and one for a loopback cable, and inputs for the two ears and the cable.
//
//     jack_room AZIMUTH METRES [AZIMUTH METRES...]

#include "audio/core/samples.hpp"
#include "audio/filters/history.hpp"
#include "audio/filters/resampler.hpp"
#include "tests/support/scenes.hpp"

#include <jack/jack.h>

#include <unistd.h>

namespace acousma::test {
namespace {

struct Loudspeaker {
    jack_port_t* port;
    Buffer response;
    std::size_t delay;
    float gain;
    History past;
};

struct Room {
    std::vector<Loudspeaker> speakers;
    jack_port_t* cable = nullptr;
    std::array<jack_port_t*, 3> inputs{};
};

std::span<float> samples_at(jack_port_t* port, jack_nframes_t frames) {
    return {static_cast<float*>(jack_port_get_buffer(port, frames)), frames};
}

int sound_the_room(jack_nframes_t frames, void* argument) {
    Room& room = *static_cast<Room*>(argument);
    for (Loudspeaker& speaker : room.speakers)
        speaker.past.push(samples_at(speaker.port, frames));
    std::ranges::copy(samples_at(room.cable, frames), samples_at(room.inputs[2], frames).begin());
    for (std::size_t side = 0; side < 2; ++side) {
        const auto ear = samples_at(room.inputs[side], frames);
        std::ranges::fill(ear, 0.0F);
        for (const Loudspeaker& speaker : room.speakers)
            for (std::size_t tap = 0; tap < speaker.response.frames(); ++tap)
                add_scaled(speaker.past.delayed(speaker.delay + tap, frames),
                           speaker.gain * speaker.response[side][tap], ear);
    }
    return 0;
}

int run_room(const std::vector<std::string>& words) {
    jack_client_t* client = jack_client_open("room", JackNoStartServer, nullptr);
    if (client == nullptr)
        return 1;
    const double server_rate = jack_get_sample_rate(client);
    const auto port = [&](const std::string& name, unsigned long flags) {
        return jack_port_register(client, name.c_str(), JACK_DEFAULT_AUDIO_TYPE, flags, 0);
    };
    // The measured responses begin with some of their own flight, which is taken off again.
    const double built_in = energy_quantile(kemar_response({0})[0], 0.1) / rate;
    Room room;
    for (std::size_t i = 0; i + 1 < words.size(); i += 2) {
        const double metres = std::stod(words[i + 1]);
        room.speakers.push_back({port("speaker_" + std::to_string(i / 2 + 1), JackPortIsInput),
                                 resampled(kemar_response({std::stod(words[i])}), rate, server_rate),
                                 static_cast<std::size_t>((metres / 343 - built_in) * server_rate),
                                 static_cast<float>(1 / metres), History(16384)});
    }
    room.cable = port("cable_in", JackPortIsInput);
    room.inputs = {port("left", JackPortIsOutput), port("right", JackPortIsOutput),
                   port("cable_out", JackPortIsOutput)};
    jack_set_process_callback(client, sound_the_room, &room);
    jack_activate(client);
    pause();
    return 0;
}

} // namespace
} // namespace acousma::test

int main(int argc, char** argv) {
    return acousma::test::run_room({argv + 1, argv + argc});
}
