#include "app/formats/json.hpp"

#include "app/formats/text_file.hpp"
#include "audio/core/error.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

namespace acousma {
namespace fs = std::filesystem;
namespace {

using Json = nlohmann::ordered_json;

/// Refuses what the parser would let through. As a callback of the parser, this would take quadratic time.
class Watcher : public nlohmann::json_sax<Json> {
public:
    explicit Watcher(fs::path file) : file_(std::move(file)) {}

    bool start_object(std::size_t /*size*/) override {
        constexpr std::size_t deepest = 64;
        if (keys_.size() > deepest)
            throw Error(file_, fmt::format("it is nested more than {} deep", deepest));
        keys_.emplace_back();
        return true;
    }
    bool key(string_t& name) override {
        constexpr std::size_t most_keys =
            10000; // an object keeps their order, and so finds one by looking at all
        if (keys_.back().size() == most_keys)
            throw Error(file_, fmt::format("one of its objects has more than {} keys", most_keys));
        if (!keys_.back().insert(name).second)
            throw Error(file_, fmt::format("the key {} is given twice in one object", Json(name).dump()));
        return true;
    }
    bool end_object() override {
        keys_.pop_back();
        return true;
    }
    bool start_array(std::size_t size) override { return start_object(size); }
    bool end_array() override { return end_object(); }

    bool null() override { return true; }
    bool boolean(bool /*value*/) override { return true; }
    bool number_integer(number_integer_t /*value*/) override { return true; }
    bool number_unsigned(number_unsigned_t /*value*/) override { return true; }
    bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return true; }
    bool string(string_t& /*value*/) override { return true; }
    bool binary(binary_t& /*value*/) override { return true; }
    bool parse_error(std::size_t /*place*/, const std::string& /*token*/,
                     const Json::exception& /*error*/) override {
        return false;
    }

private:
    fs::path file_;
    std::vector<std::set<std::string>> keys_; // of each object or array that is open
};

Json parse(const fs::path& file, const std::string& text) {
    try {
        Watcher watcher(file);
        Json::sax_parse(text, &watcher, Json::input_format_t::json, true, true);
        return Json::parse(text, nullptr, true, true);
    } catch (const Json::exception& error) {
        std::string cause = error.what();
        cause.erase(0, cause.find("] ") + 2); // the library's own code for it
        if (const std::size_t echo = cause.find("; last read"); echo != std::string::npos)
            cause.erase(echo);
        throw Error(file, "not valid JSON: " + cause);
    }
}

} // namespace

JsonReader::JsonReader(fs::path file, std::string place, std::shared_ptr<const Json> value)
    : file_(std::move(file)), place_(std::move(place)), value_(std::move(value)) {
    if (!value_->is_object())
        throw Error(file_, (place_.empty() ? "the whole file" : place_) + " must be a JSON object");
}

JsonReader JsonReader::open(const fs::path& file) {
    return within(file, read_text_file(file));
}

JsonReader JsonReader::within(const fs::path& file, const std::string& text) {
    return {file, "", std::make_shared<Json>(parse(file, text))};
}

std::vector<std::string> JsonReader::keys() const {
    std::vector<std::string> names;
    for (const auto& item : value_->items())
        names.push_back(item.key());
    return names;
}

bool JsonReader::has(const std::string& key) const {
    return value_->contains(key) && !set_aside_.contains(key);
}

bool JsonReader::has_text(const std::string& key) const {
    return has(key) && value_->at(key).is_string();
}

const Json* JsonReader::take(const std::string& key, const std::string& type) {
    read_.insert(key);
    const auto found = value_->find(key);
    if (found == value_->end() || found->is_null() || set_aside_.contains(key))
        return nullptr;
    if (found->type_name() != type)
        fail(key, fmt::format("must be a JSON {}, not {} {}", type, found->is_structured() ? "an" : "a",
                              found->type_name()));
    return &*found;
}

std::optional<double> JsonReader::number(const std::string& key, double lowest, double highest) {
    const Json* found = take(key, "number");
    if (found == nullptr)
        return std::nullopt;
    const auto value = found->get<double>();
    if (value < lowest || value > highest)
        fail(key, fmt::format("is {}, but must be from {} to {}", value, lowest, highest));
    return value;
}

std::optional<std::size_t> JsonReader::whole_number(const std::string& key, std::size_t lowest,
                                                    std::size_t highest) {
    const auto value = number(key, static_cast<double>(lowest), static_cast<double>(highest));
    if (value && *value != std::floor(*value))
        fail(key, fmt::format("is {}, but must be a whole number", *value));
    return value;
}

std::optional<bool> JsonReader::flag(const std::string& key) {
    const Json* found = take(key, "boolean");
    return found != nullptr ? std::optional(found->get<bool>()) : std::nullopt;
}

std::optional<std::string> JsonReader::text(const std::string& key) {
    const Json* found = take(key, "string");
    return found != nullptr ? std::optional(found->get<std::string>()) : std::nullopt;
}

std::optional<std::size_t> JsonReader::choice(const std::string& key, const std::vector<std::string>& words) {
    const auto word = text(key);
    if (!word)
        return std::nullopt;
    const auto found = std::ranges::find(words, *word);
    if (found == words.end())
        fail(key, fmt::format("is {}, but must be one of: {}", Json(*word).dump(), fmt::join(words, ", ")));
    return found - words.begin();
}

std::optional<JsonReader> JsonReader::object(const std::string& key) {
    const Json* found = take(key, "object");
    return found != nullptr ? std::optional(JsonReader(file_, '"' + key + '"', {value_, found}))
                            : std::nullopt;
}

std::vector<JsonReader> JsonReader::objects(const std::string& key, std::size_t most) {
    std::vector<JsonReader> entries;
    const Json* found = take(key, "array");
    if (found == nullptr)
        return entries;
    if (found->size() > most)
        fail(key, fmt::format("has {} entries, and at most {} are supported", found->size(), most));
    for (const Json& entry : *found) {
        const std::string place = fmt::format("entry {} of \"{}\"", entries.size() + 1, key);
        entries.push_back({file_, place_.empty() ? place : place + " in " + place_, {value_, &entry}});
    }
    return entries;
}

std::vector<std::string> JsonReader::texts(const std::string& key) {
    const Json* found = take(key, "array");
    if (found == nullptr)
        return {};
    if (!std::ranges::all_of(*found, &Json::is_string))
        fail(key, "must hold only strings");
    return found->get<std::vector<std::string>>();
}

std::vector<double> JsonReader::numbers(const std::string& key, double lowest, double highest,
                                        std::size_t most) {
    const Json* found = take(key, "array");
    if (found == nullptr)
        return {};
    const auto fits = [&](const Json& value) {
        return value.is_number() && value >= lowest && value <= highest;
    };
    if (found->size() > most || !std::ranges::all_of(*found, fits))
        fail(key, fmt::format("must hold at most {} numbers, from {} to {}", most, lowest, highest));
    return found->get<std::vector<double>>();
}

std::size_t JsonReader::check_version(std::size_t newest) {
    const std::size_t version = required(whole_number("version", 1, 1'000'000), "version");
    if (version > newest)
        throw Error(
            file_, fmt::format(
                       "it has version {}, and this Acousma reads up to version {}: open it with a newer one",
                       version, newest));
    return version;
}

std::string JsonReader::unread() const {
    Json rest = Json::object();
    for (const auto& item : value_->items())
        if (set_aside_.contains(item.key()))
            rest["version_1_" + item.key()] = item.value();
        else if (!read_.contains(item.key()))
            rest[item.key()] = item.value();
    return rest.empty() ? "" : rest.dump();
}

void JsonReader::fail(const std::string& key, const std::string& cause) const {
    throw Error(file_, fmt::format("\"{}\"{} {}", key, place_.empty() ? "" : " in " + place_, cause));
}

JsonWriter::JsonWriter() : value_(std::make_shared<Json>(Json::object())) {}

JsonWriter& JsonWriter::number(const std::string& key, double value) {
    const bool whole = value == std::floor(value) && std::abs(value) < 1e15;
    (*value_)[key] = whole ? Json(static_cast<std::int64_t>(value)) : Json(value);
    return *this;
}

JsonWriter& JsonWriter::flag(const std::string& key, bool value) {
    (*value_)[key] = value;
    return *this;
}

JsonWriter& JsonWriter::text(const std::string& key, const std::string& value) {
    (*value_)[key] = value;
    return *this;
}

JsonWriter& JsonWriter::object(const std::string& key, const JsonWriter& value) {
    (*value_)[key] = *value.value_;
    return *this;
}

JsonWriter& JsonWriter::objects(const std::string& key, const std::vector<JsonWriter>& values) {
    Json& array = (*value_)[key] = Json::array();
    for (const JsonWriter& value : values)
        array.push_back(*value.value_);
    return *this;
}

JsonWriter& JsonWriter::texts(const std::string& key, const std::vector<std::string>& values) {
    (*value_)[key] = values;
    return *this;
}

JsonWriter& JsonWriter::numbers(const std::string& key, const std::vector<double>& values) {
    (*value_)[key] = values;
    return *this;
}

JsonWriter& JsonWriter::null(const std::string& key) {
    (*value_)[key] = nullptr;
    return *this;
}

JsonWriter& JsonWriter::less(const JsonWriter& other) {
    for (const auto& item : other.value_->items())
        if (value_->contains(item.key()) && value_->at(item.key()) == item.value())
            value_->erase(item.key());
    return *this;
}

std::string JsonWriter::compact() const {
    return value_->empty() ? "" : value_->dump(-1, ' ', false, Json::error_handler_t::replace);
}

JsonWriter& JsonWriter::keep(const std::string& unread) {
    if (!unread.empty())
        value_->update(Json::parse(unread));
    return *this;
}

std::string JsonWriter::str() const {
    return value_->dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::vector<fs::path> files_listed_in(const fs::path& owner, const std::string& key) {
    std::vector<fs::path> files;
    try {
        for (JsonReader& entry : JsonReader::open(owner).objects(key, SIZE_MAX))
            if (entry.has("file"))
                files.push_back(path_in(owner, entry.required(entry.text("file"), "file")));
    } catch (const Error&) {
        files.clear();
    }
    return files;
}

std::string path_from(const fs::path& owner, const fs::path& file) {
    std::string written =
        fs::proximate(fs::absolute(file), fs::absolute(owner).parent_path()).generic_string();
    try {
        static_cast<void>(Json(written).dump());
    } catch (const Json::type_error&) {
        throw Error(file, "its name is not UTF-8, so it cannot be stored in JSON: rename it");
    }
    return written;
}

fs::path path_in(const fs::path& owner, std::string written) {
    std::error_code ignored;
    if (!fs::exists(owner.parent_path() / written, ignored))
        std::ranges::replace(written, '\\', '/');
    return owner.parent_path() / written;
}

} // namespace acousma
