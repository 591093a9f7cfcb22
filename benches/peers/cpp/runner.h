// What the C++ runners share. Each is called as `RUNNER QUERY SECONDS`, and reads five arrays from its standard input,
// each after its 64-bit length: A's vertices and triangles, B's, and the inputs. It prints its seconds for each input,
// and then the answers, which ../contestant.rs describes.
#pragma once
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <string>
#include <vector>

// The exit status for a query that the library lacks.
constexpr int UNSUPPORTED = 3;

// The columns of a pose [R | t] that carries B into A's frame, or a ray's origin and direction.
using Input = std::array<float, 12>;

template <class T>
std::vector<T> read_array() {
    uint64_t length = 0;
    if (fread(&length, sizeof length, 1, stdin) != 1) exit(EXIT_FAILURE);
    std::vector<T> items(length);
    if (fread(items.data(), sizeof(T), length, stdin) != length) exit(EXIT_FAILURE);
    return items;
}

struct Mesh {
    std::vector<std::array<float, 3>> vertices = read_array<std::array<float, 3>>();
    std::vector<std::array<uint32_t, 3>> triangles = read_array<std::array<uint32_t, 3>>();
};

// A pair's term in the digest, which is their sum.
inline uint32_t digest_term(uint32_t a, uint32_t b) { return (a * 2654435761u + 1) * (b * 2246822519u + 3); }

struct Job {
    std::string query;
    double seconds;
    Mesh a, b;
    std::vector<Input> inputs = read_array<Input>();

    explicit Job(char **arguments) : query(arguments[1]), seconds(atof(arguments[2])) {}

    // Repeats `answer` over the inputs, and prints the time of the quickest pass. Returns the exit status.
    template <class F>
    int time(F answer) const {
        using Clock = std::chrono::steady_clock;
        auto since = [](Clock::time_point then) { return std::chrono::duration<double>(Clock::now() - then).count(); };
        std::vector<double> answers(inputs.size());
        double least = std::numeric_limits<double>::max();
        auto start = Clock::now();
        do {
            auto pass = Clock::now();
            std::transform(inputs.begin(), inputs.end(), answers.begin(), answer);
            least = std::min(least, since(pass));
        } while (since(start) < seconds);
        printf("%.6g\n", least / inputs.size());
        for (double each : answers) printf("%.17g\n", each);
        return EXIT_SUCCESS;
    }
};
