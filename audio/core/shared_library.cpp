#include "audio/core/shared_library.hpp"

#include "audio/core/error.hpp"

#include <fstream>

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>

namespace acousma {

SharedLibrary::SharedLibrary(const std::string& name)
    : handle_(dlopen(name.c_str(), RTLD_LAZY | RTLD_LOCAL)) {
    if (handle_ == nullptr)
        throw Error(std::string("a library is missing: ") + dlerror());
}

SharedLibrary SharedLibrary::separate_copy() const {
    // The loader identifies a library by its file, so it treats a copy in memory as another library.
    const link_map* loaded = nullptr;
    dlinfo(handle_, RTLD_DI_LINKMAP, &loaded);
    const std::string copy = "/proc/self/fd/" + std::to_string(memfd_create("library", MFD_CLOEXEC));
    std::ofstream(copy, std::ios::binary) << std::ifstream(loaded->l_name, std::ios::binary).rdbuf();
    return SharedLibrary(copy);
}

void* SharedLibrary::address_of(const char* name) const {
    void* address = dlsym(handle_, name);
    if (address == nullptr)
        throw Error(std::string("a library lacks the function ") + name);
    return address;
}

} // namespace acousma
