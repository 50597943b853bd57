#pragma once

#include <memory>
#include <string>
#include <vector>

namespace acousma {

struct PortAudio;

struct Device {
    int index = 0; ///< PortAudio's; it changes at every scan, so save `name` instead
    std::string name;
    std::string host; ///< ALSA, JACK and so on
    std::size_t inputs = 0;
    std::size_t outputs = 0;
    int rate = 0; ///< the one it prefers; for JACK the only one
    bool default_output = false;
    bool default_input = false;
};

/// PortAudio, started, with the devices it found. It knows nothing of hot-plugging: to scan again,
/// close every stream, destroy this and make another. Use one at a time, from one thread.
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
    const std::vector<Device>& devices() const noexcept { return devices_; }

    /// The device of that name, else the only one whose name contains it; for an empty name, the default.
    /// Throws `Error` if there is none, or it has fewer channels than needed.
    const Device& output(const std::string& name, std::size_t channels) const;
    const Device& input(const std::string& name, std::size_t channels) const;

private:
    std::shared_ptr<const PortAudio> library_;
    std::vector<Device> devices_;
    bool abandoned_ = false;
};

} // namespace acousma
