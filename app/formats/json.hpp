#pragma once

// JSON as our files need it. Only json.cpp sees the JSON library, which is slow to compile.

#include <nlohmann/json_fwd.hpp>

#include <filesystem>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

namespace acousma {

/// An object in a JSON file. Every complaint is an `Error` that names the file, the place and the cause.
/// A key that is absent or null gives nothing.
class JsonReader {
public:
    /// Comments are allowed. A key that is given twice is not.
    static JsonReader open(const std::filesystem::path& file);

    /// The same for `text` that was found inside `file`.
    static JsonReader within(const std::filesystem::path& file, const std::string& text);

    std::vector<std::string> keys() const;
    bool has(const std::string& key) const;
    bool has_text(const std::string& key) const;

    std::optional<double> number(const std::string& key, double lowest, double highest);
    std::optional<std::size_t> whole_number(const std::string& key, std::size_t lowest, std::size_t highest);
    std::optional<bool> flag(const std::string& key);
    std::optional<std::string> text(const std::string& key);

    /// The index of the key's value among `words`.
    std::optional<std::size_t> choice(const std::string& key, const std::vector<std::string>& words);

    std::optional<JsonReader> object(const std::string& key);
    std::vector<JsonReader> objects(const std::string& key, std::size_t most);
    std::vector<std::string> texts(const std::string& key);
    std::vector<double> numbers(const std::string& key, double lowest, double highest, std::size_t most);

    template <class T>
    T required(std::optional<T> value, const std::string& key) const {
        if (!value)
            fail(key, "is missing");
        return *std::move(value);
    }

    /// Requires and returns a "version" that is no newer than `newest`.
    std::size_t check_version(std::size_t newest);

    /// For a file of version 1: hides the keys that a later version has taken for a meaning of its own.
    void set_aside(std::span<const std::string_view> taken) { set_aside_.insert(taken.begin(), taken.end()); }

    /// The keys that nothing has asked for, as a JSON object; empty if there are none. Those that are set
    /// aside are renamed, to "version_1_" and the key.
    std::string unread() const;

    [[noreturn]] void fail(const std::string& key, const std::string& cause) const;

private:
    using Json = nlohmann::ordered_json;

    JsonReader(std::filesystem::path file, std::string place, std::shared_ptr<const Json> value);
    const Json* take(const std::string& key, const std::string& type);

    std::filesystem::path file_;
    std::string place_;
    std::shared_ptr<const Json> value_; // keeps the whole document alive
    std::set<std::string> read_;
    std::set<std::string_view> set_aside_;
};

/// A JSON object being built. Keys stay in the order they were set.
class JsonWriter {
public:
    JsonWriter();

    JsonWriter& number(const std::string& key, double value);
    JsonWriter& flag(const std::string& key, bool value);
    JsonWriter& text(const std::string& key, const std::string& value);
    JsonWriter& object(const std::string& key, const JsonWriter& value);
    JsonWriter& objects(const std::string& key, const std::vector<JsonWriter>& values);
    JsonWriter& texts(const std::string& key, const std::vector<std::string>& values);

    JsonWriter& numbers(const std::string& key, const std::vector<double>& values);
    JsonWriter& null(const std::string& key);

    /// Removes the keys that have the same value in `other`.
    JsonWriter& less(const JsonWriter& other);

    /// Adds what `JsonReader::unread` gave.
    JsonWriter& keep(const std::string& unread);

    std::string str() const;

    /// As `JsonReader::unread` gives it.
    std::string compact() const;

private:
    std::shared_ptr<nlohmann::ordered_json> value_;
};

/// Has `write` fill an object for each entry, and lists them under `key` unless there are none.
template <class Entries, class Write>
void write_list(JsonWriter& json, const std::string& key, const Entries& entries, const Write& write) {
    std::vector<JsonWriter> written;
    for (const auto& entry : entries)
        write(written.emplace_back(), entry);
    if (!written.empty())
        json.objects(key, written);
}

/// The "file" of each entry under `key`; none if `owner` cannot be read.
std::vector<std::filesystem::path> files_listed_in(const std::filesystem::path& owner,
                                                   const std::string& key);

/// How a file names another: relative to its own folder, with forward slashes.
std::string path_from(const std::filesystem::path& owner, const std::filesystem::path& file);

/// The inverse. Backslashes are taken for Windows' separators unless a file has them in its name.
std::filesystem::path path_in(const std::filesystem::path& owner, std::string written);

} // namespace acousma
