#include "app/tasks/download.hpp"

#include "audio/core/error.hpp"
#include "audio/core/shared_library.hpp"
#include "audio/files/pending_file.hpp"

#include <curl/curl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
extern "C" {
#include <libavutil/mem.h>
#include <libavutil/sha.h>
#include <libavutil/version.h>
}

#include <fstream>

namespace acousma {
namespace fs = std::filesystem;
namespace {

/// Loaded only when wanted, since it brings thirty other libraries.
struct Curl {
    SharedLibrary library{"libcurl.so.4"};
    ACOUSMA_IMPORT(library, curl_easy_cleanup);
    ACOUSMA_IMPORT(library, curl_easy_getinfo);
    ACOUSMA_IMPORT(library, curl_easy_init);
    ACOUSMA_IMPORT(library, curl_easy_perform);
    ACOUSMA_IMPORT(library, curl_easy_setopt);
    ACOUSMA_IMPORT(library, curl_easy_strerror);
};

struct Libavutil {
    SharedLibrary library{"libavutil.so." AV_STRINGIFY(LIBAVUTIL_VERSION_MAJOR)};
    ACOUSMA_IMPORT(library, av_free);
    ACOUSMA_IMPORT(library, av_sha_alloc);
    ACOUSMA_IMPORT(library, av_sha_final);
    ACOUSMA_IMPORT(library, av_sha_init);
    ACOUSMA_IMPORT(library, av_sha_update);
};

/// One request, which appends to a file.
class Transfer {
public:
    Transfer(fs::path file, std::uint64_t most_bytes, const Progress& progress)
        : file_(std::move(file)), stream_(file_, std::ios::binary | std::ios::app), most_bytes_(most_bytes),
          progress_(&progress) {
        check_written();
        bytes = fs::file_size(file_);
    }

    std::uint64_t bytes = 0; // in the file
    long status = 0;         // HTTP's

    CURLcode run(const Curl& curl, const std::string& url) {
        const std::unique_ptr<CURL, decltype(curl.curl_easy_cleanup)> handle(curl.curl_easy_init(),
                                                                             curl.curl_easy_cleanup);
        const auto set = [&](CURLoption option, auto value) {
            (curl.curl_easy_setopt)(handle.get(), option, value);
        };
        set(CURLOPT_URL, url.c_str());
        set(CURLOPT_USERAGENT, "acousma");
        set(CURLOPT_FOLLOWLOCATION, 1L);
        set(CURLOPT_MAXREDIRS, 10L);
#if CURL_AT_LEAST_VERSION(7, 85, 0)
        set(CURLOPT_PROTOCOLS_STR, url.starts_with("https:") ? "https" : "http,https");
#else
        set(CURLOPT_PROTOCOLS, long{CURLPROTO_HTTPS | (url.starts_with("https:") ? 0 : CURLPROTO_HTTP)});
#endif
        for (const char* variable : {"SSL_CERT_FILE", "CURL_CA_BUNDLE"})
            if (const char* certificates = std::getenv(variable);
                certificates != nullptr && *certificates != 0)
                set(CURLOPT_CAINFO, certificates);
        set(CURLOPT_FAILONERROR, 1L);
        set(CURLOPT_NOSIGNAL, 1L);
        set(CURLOPT_CONNECTTIMEOUT, 30L);
        set(CURLOPT_LOW_SPEED_LIMIT, 1L); // a byte a second, for so many seconds
        set(CURLOPT_LOW_SPEED_TIME, 30L);
        set(CURLOPT_RESUME_FROM_LARGE, static_cast<curl_off_t>(bytes));
        set(CURLOPT_WRITEFUNCTION, &on_data);
        set(CURLOPT_WRITEDATA, this);
        set(CURLOPT_NOPROGRESS, 0L);
        set(CURLOPT_XFERINFOFUNCTION, &on_progress);
        set(CURLOPT_XFERINFODATA, this);
        const CURLcode result = curl.curl_easy_perform(handle.get());
        (curl.curl_easy_getinfo)(handle.get(), CURLINFO_RESPONSE_CODE, &status);
        if (failure_)
            std::rethrow_exception(failure_);
        stream_.flush();
        check_written();
        return result;
    }

private:
    void check_written() const {
        if (!stream_)
            throw Error(file_, "cannot be written: " + system_error_text());
    }

    /// No exception may pass through libcurl.
    template <class Step>
    bool attempt(const Step& step) noexcept {
        try {
            step();
        } catch (...) {
            failure_ = std::current_exception();
        }
        return !failure_;
    }

    static std::size_t on_data(char* data, std::size_t /*size*/, std::size_t count, void* self) {
        auto& transfer = *static_cast<Transfer*>(self);
        const auto append = [&] {
            if (transfer.bytes += count; transfer.bytes > transfer.most_bytes_) {
                fs::remove(transfer.file_);
                throw Error(transfer.file_.filename(), "the server sends more than this file should hold");
            }
            transfer.stream_.write(data, static_cast<std::streamsize>(count));
            transfer.check_written();
        };
        return transfer.attempt(append) ? count : 0;
    }

    static int on_progress(void* self, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
        auto& transfer = *static_cast<Transfer*>(self);
        const double share = static_cast<double>(transfer.bytes) / static_cast<double>(transfer.most_bytes_);
        return transfer.attempt([&] { transfer.progress_->report(share); }) ? 0 : 1;
    }

    fs::path file_;
    std::ofstream stream_;
    std::uint64_t most_bytes_;
    const Progress* progress_;
    std::exception_ptr failure_;
};

} // namespace

void download(const std::string& url, const fs::path& file, std::uint64_t most_bytes,
              const Progress& progress) {
    constexpr int most_setbacks = 3; // requests in a row that get no further than an earlier one
    constexpr long range_not_satisfiable = 416;
    static const Curl curl;
    std::uint64_t furthest = 0;
    for (int setbacks = 0;;) {
        Transfer transfer(file, most_bytes, progress);
        const CURLcode result = transfer.bytes == most_bytes ? CURLE_OK : transfer.run(curl, url);
        if (result == CURLE_OK)
            return;
        if (std::error_code ignored; transfer.bytes == 0)
            fs::remove(file, ignored);
        if (result == CURLE_RANGE_ERROR ||
            transfer.status == range_not_satisfiable) // it can only start afresh
            fs::remove(file);
        else if (result == CURLE_HTTP_RETURNED_ERROR && transfer.status < 500)
            throw Error(fmt::format("{}: the server refuses it, with status {}", url, transfer.status));
        setbacks = transfer.bytes > furthest ? 0 : setbacks + 1;
        furthest = std::max(furthest, transfer.bytes);
        if (setbacks == most_setbacks)
            throw Error(fmt::format("{}: {}", url, curl.curl_easy_strerror(result)));
    }
}

std::string sha256_of(const fs::path& file) {
    static const Libavutil av;
    const std::unique_ptr<AVSHA, decltype(av.av_free)> state(av.av_sha_alloc(), av.av_free);
    av.av_sha_init(state.get(), 256);
    std::ifstream stream(file, std::ios::binary);
    std::vector<char> block(1 << 20);
    while (stream.read(block.data(), std::ssize(block)).gcount() > 0)
        av.av_sha_update(state.get(), reinterpret_cast<const std::uint8_t*>(block.data()), stream.gcount());
    std::array<std::uint8_t, 32> digest{};
    av.av_sha_final(state.get(), digest.data());
    return fmt::format("{:02x}", fmt::join(digest, ""));
}

} // namespace acousma
