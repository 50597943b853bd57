#pragma once

#include <string>

namespace acousma {

/// A system library that is loaded only when wanted, and then stays until the program ends.
class SharedLibrary {
public:
    /// Throws `Error` if it is not installed.
    explicit SharedLibrary(const std::string& name);

    /// The same library again, with global variables of its own.
    SharedLibrary separate_copy() const;

    template <class Function>
    Function find(const char* name) const {
        return reinterpret_cast<Function>(address_of(name));
    }

private:
    void* address_of(const char* name) const;

    void* handle_;
};

} // namespace acousma

/// Declares a member that points to the library's function of the same name.
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name being declared
#define ACOUSMA_IMPORT(library, name) decltype(&::name) name = (library).find<decltype(&::name)>(#name)
