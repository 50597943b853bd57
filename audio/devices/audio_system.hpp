#pragma once

#include "audio/devices/device.hpp"

#include <memory>

namespace acousma {

struct PortAudio;
class JackClient;

/// The available devices: those of the desktop's sound server, of PortAudio and of JACK. It does not
/// notice hot-plugging. To scan again, close every stream, destroy this and make another. Use one at a time,
/// from one thread.
class AudioSystem {
public:
    AudioSystem();
    AudioSystem(const AudioSystem&) = delete;
    AudioSystem& operator=(const AudioSystem&) = delete;
    ~AudioSystem();

    /// Call this when a device has died. PortAudio 19.6 then hangs in closing its stream and aborts in
    /// shutting down, so this instance is left as it is, and the next system loads a fresh one.
    void abandon() noexcept { abandoned_ = true; }

    const std::shared_ptr<const PortAudio>& library() const noexcept { return library_; }

    /// Null unless a JACK server is running.
    const std::shared_ptr<JackClient>& jack() const noexcept { return jack_; }

    const std::vector<Device>& devices() const noexcept { return devices_; }

    /// Whether a name stands for whichever device is the default: an empty one does, and so do ALSA's names
    /// for the desktop's sound server.
    bool means_default(const std::string& name) const;

    /// The device of that name or `id`, else the only one whose name contains it.
    /// Throws `Error` if there is none, or it has fewer channels than needed: for outputs, `DoesNotFit`.
    const Device& output(const std::string& name, std::size_t channels) const;
    const Device& input(const std::string& name, std::size_t channels) const;

private:
    std::shared_ptr<const PortAudio> library_;
    std::shared_ptr<JackClient> jack_;
    std::vector<Device> devices_;
    bool abandoned_ = false;
};

} // namespace acousma
