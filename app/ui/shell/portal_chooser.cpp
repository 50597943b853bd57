#include "app/ui/shell/desktop_chooser.hpp"

#include "app/formats/file_uri.hpp"
#include "app/ui/shell/session_bus.hpp"

#include <map>
#include <memory>

namespace acousma {
namespace {

/// One conversation with org.freedesktop.portal.FileChooser. Whatever fails throws `Error`.
class Portal {
public:
    Portal() {

        bus_checked(sd_.sd_bus_match_signal(bus_.get(), nullptr, nullptr, nullptr, requests, "Response",
                                            on_response, this));
    }

    std::vector<std::filesystem::path> ask(const FileRequest& request, const std::filesystem::path& folder,
                                           const std::stop_token& stop) {
        constexpr std::uint64_t patience_us = 5'000'000; // it may have to be started first
        sd_bus_message* replied = nullptr;
        bus_checked(
            sd_.sd_bus_call(bus_.get(), question(request, folder).get(), patience_us, nullptr, &replied));
        const Message reply(replied, sd_.sd_bus_message_unref);
        const char* handle = nullptr;
        bus_checked(sd_.sd_bus_message_read(reply.get(), "o", &handle));
        while (!answers_.contains(handle) && !stop.stop_requested())
            if (bus_checked(sd_.sd_bus_process(bus_.get(), nullptr)) == 0)
                sd_.sd_bus_wait(bus_.get(), 50'000);
        if (stop.stop_requested())
            sd_.sd_bus_call_method_async(bus_.get(), nullptr, service, handle, requests, "Close", nullptr,
                                         nullptr, "");
        return answers_[handle];
    }

private:
    using Message = BusMessage;
    static constexpr const char* service = "org.freedesktop.portal.Desktop";
    static constexpr const char* requests = "org.freedesktop.portal.Request";

    Message question(const FileRequest& request, const std::filesystem::path& folder) const {
        const bool opens = request.purpose != FileRequest::Purpose::save;
        sd_bus_message* call = nullptr;
        bus_checked(sd_.sd_bus_message_new_method_call(
            bus_.get(), &call, service, "/org/freedesktop/portal/desktop",
            "org.freedesktop.portal.FileChooser", opens ? "OpenFile" : "SaveFile"));
        Message owner(call, sd_.sd_bus_message_unref);
        const auto within = [&](char kind, const char* contents, const auto& fill) {
            bus_checked(sd_.sd_bus_message_open_container(call, kind, contents));
            fill();
            bus_checked(sd_.sd_bus_message_close_container(call));
        };
        const auto append = [&](const char* types, auto... values) {
            bus_checked(sd_.sd_bus_message_append(call, types, values...));
        };
        const auto option = [&](const char* name, const char* type, const auto& fill) {
            within('e', "sv", [&] {
                append("s", name);
                within('v', type, fill);
            });
        };
        const auto filter = [&] {
            append("s", "Files that Acousma takes");
            within('a', "(us)", [&] {
                for (const std::string& pattern : patterns_of(request))
                    append("(us)", 0, pattern.c_str());
            });
        };
        append("ss", "", request.title.c_str());
        within('a', "{sv}", [&] {
            if (!opens)
                append("{sv}", "current_name", "s", request.suggested_name.c_str());
            option("current_folder", "ay", [&] {
                bus_checked(
                    sd_.sd_bus_message_append_array(call, 'y', folder.c_str(), folder.native().size() + 1));
            });
            if (request.chosen_several)
                append("{sv}", "multiple", "b", 1);
            if (request.purpose == FileRequest::Purpose::folder)
                return append("{sv}", "directory", "b", 1);
            option("filters", "a(sa(us))", [&] {
                within('a', "(sa(us))", [&] {
                    within('r', "sa(us)", filter);
                    append("(sa(us))", "All files", 1, 0, "*");
                });
            });
        });
        return owner;
    }

    static int on_response(sd_bus_message* message, void* self, sd_bus_error*) {
        const SdBus& sd = static_cast<Portal*>(self)->sd_;
        std::vector<std::filesystem::path>& answer =
            static_cast<Portal*>(self)->answers_[sd.sd_bus_message_get_path(message)];
        std::uint32_t declined = 1;
        sd.sd_bus_message_read(message, "u", &declined);
        sd.sd_bus_message_enter_container(message, 'a', "{sv}");
        for (const char* key = nullptr;
             declined == 0 && sd.sd_bus_message_enter_container(message, 'e', "sv") > 0 &&
             sd.sd_bus_message_read(message, "s", &key) > 0;
             sd.sd_bus_message_exit_container(message)) {
            if (const char* uri = nullptr; std::string_view(key) == "uris") {
                sd.sd_bus_message_enter_container(message, 'v', "as");
                sd.sd_bus_message_enter_container(message, 'a', "s");
                while (sd.sd_bus_message_read(message, "s", &uri) > 0)
                    if (const std::filesystem::path path = path_of_uri(uri); !path.empty())
                        answer.push_back(path);
                break;
            }
            sd.sd_bus_message_skip(message, "v");
        }
        return 0;
    }

    const SdBus& sd_ = SdBus::loaded();
    SessionBus bus_ = open_session_bus();
    std::map<std::string, std::vector<std::filesystem::path>> answers_; // by their request's handle
};

} // namespace

ChooserAnswer ask_portal(const FileRequest& request, const std::filesystem::path& folder,
                         const std::stop_token& stop) {
    try {
        return Portal().ask(request, folder, stop);
    } catch (const Error&) {
        return std::nullopt;
    }
}

} // namespace acousma
