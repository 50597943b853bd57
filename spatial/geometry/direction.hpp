#pragma once

#include "audio/core/units.hpp"

namespace acousma {

/// x is ahead, y is left and z is up.
struct Vector3 {
    double x = 0;
    double y = 0;
    double z = 0;

    friend Vector3 operator+(const Vector3& a, const Vector3& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
    friend Vector3 operator-(const Vector3& a, const Vector3& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
    friend Vector3 operator*(const Vector3& a, double factor) {
        return {a.x * factor, a.y * factor, a.z * factor};
    }
};

inline double dot(const Vector3& a, const Vector3& b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

inline Vector3 cross(const Vector3& a, const Vector3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

inline double length(const Vector3& v) {
    return std::sqrt(dot(v, v));
}

inline Vector3 normalised(const Vector3& v) {
    return v * (1 / length(v));
}

/// Azimuth 0 is ahead and positive is left; elevation is positive above the ears.
struct Direction {
    Degrees azimuth{};
    Degrees elevation{};

    friend bool operator==(const Direction&, const Direction&) = default;

    static Direction of(const Vector3& v) {
        return {degrees(std::atan2(v.y, v.x)), degrees(std::atan2(v.z, std::hypot(v.x, v.y)))};
    }

    Vector3 unit() const {
        const double flat = std::cos(radians(elevation));
        return {flat * std::cos(radians(azimuth)), flat * std::sin(radians(azimuth)),
                std::sin(radians(elevation))};
    }
};

inline constexpr Metres furthest_distance{1000};

/// A place relative to the centre of the listener's head.
struct Position {
    Degrees azimuth{};
    Degrees elevation{};
    Metres distance{1};

    friend bool operator==(const Position&, const Position&) = default;

    static Position of(const Vector3& v) {
        const Direction direction = Direction::of(v);
        return {direction.azimuth, direction.elevation, {length(v)}};
    }

    Direction direction() const { return {azimuth, elevation}; }
    Vector3 point() const { return direction().unit() * distance.value; }
};

} // namespace acousma
