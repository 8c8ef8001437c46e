// The solver's workloads in Gecode: `gecode NAME SIZE`, where any other name is that of a shop.

#include <gecode/int.hh>
#include <gecode/minimodel.hh>
#include <gecode/search.hh>

#include <chrono>
#include <fstream>
#include <iostream>
#include <memory>
#include <sstream>

using namespace Gecode;

const bool is_shown = std::getenv("SHOW") != nullptr;

struct Golomb : IntMinimizeSpace {
    IntVarArray marks;

    explicit Golomb(int size) : marks(*this, size, 0, size * size) {
        rel(*this, marks[0] == 0);
        IntVarArgs distances;
        for (int first = 0; first < size; first++) {
            for (int gaps = 1; first + gaps < size; gaps++) {
                IntVar distance = expr(*this, marks[first + gaps] - marks[first]);
                rel(*this, distance >= gaps * (gaps + 1) / 2);
                distances << distance;
            }
        }
        distinct(*this, distances);
        rel(*this, distances[0] < distances[distances.size() - 1]);
        branch(*this, marks, INT_VAR_NONE(), INT_VAL_MIN());
    }

    Golomb(Golomb& other) : IntMinimizeSpace(other) { marks.update(*this, other.marks); }
    Space* copy() override { return new Golomb(*this); }
    IntVar cost() const override { return marks[marks.size() - 1]; }
};

struct Magic : Space {
    IntVarArray series;

    Magic(int size, bool is_separate) : series(*this, size, 0, size - 1) {
        if (is_separate) {
            for (int index = 0; index < size; index++) {
                count(*this, series, index, IRT_EQ, series[index]);
            }
        } else {
            count(*this, series, series);
        }
        linear(*this, series, IRT_EQ, size);
        linear(*this, IntArgs::create(size, 0), series, IRT_EQ, size);
        branch(*this, series, INT_VAR_NONE(), INT_VAL_MAX());
    }

    Magic(Magic& other) : Space(other) { series.update(*this, other.series); }
    Space* copy() override { return new Magic(*this); }
};

// A unary resource for each machine, and a search by weighted degree on the order of its tasks.
struct Shop : IntMinimizeSpace {
    IntVar end;

    Shop(int machines, const std::vector<std::vector<std::pair<int, int>>>& jobs) {
        int horizon = 0;
        for (auto& job : jobs) {
            for (auto [machine, length] : job) horizon += length;
        }
        end = IntVar(*this, 0, horizon);
        std::vector<IntVarArgs> starts(machines);
        std::vector<IntArgs> lengths(machines);
        IntVarArgs times{end};
        for (auto& job : jobs) {
            LinIntExpr ready(0);
            for (auto [machine, length] : job) {
                IntVar start(*this, 0, horizon);
                rel(*this, ready <= start);
                ready = start + length;
                starts[machine] << start;
                lengths[machine] << length;
                times << start;
            }
            rel(*this, ready <= end);
        }
        BoolVarArgs orders;
        for (int machine = 0; machine < machines; machine++) {
            auto& start = starts[machine];
            auto& length = lengths[machine];
            unary(*this, start, length);
            for (int a = 0; a < start.size(); a++) {
                for (int b = a + 1; b < start.size(); b++) {
                    BoolVar is_first = expr(*this, start[a] + length[a] <= start[b]);
                    rel(*this, is_first == (start[a] < start[b] + length[b]));
                    orders << is_first;
                }
            }
        }
        branch(*this, orders, BOOL_VAR_AFC_MAX(0.99), BOOL_VAL_MAX());
        branch(*this, times, INT_VAR_NONE(), INT_VAL_MIN());
    }

    Shop(Shop& other) : IntMinimizeSpace(other) { end.update(*this, other.end); }
    Space* copy() override { return new Shop(*this); }
    IntVar cost() const override { return end; }
};

template <class Engine>
int show_least_cost(Engine&& engine) {
    int cost = 0;
    while (std::unique_ptr<IntMinimizeSpace> better{engine.next()}) cost = better->cost().val();
    if (is_shown) std::cout << cost << "\n";
    return 1;
}

int magic(int size, bool is_separate) {
    const int repeats = 10;
    int answers = 0;
    for (int repeat = 0; repeat < repeats; repeat++) {
        Magic model(size, is_separate);
        DFS<Magic> engine(&model);
        while (std::unique_ptr<Magic> solution{engine.next()}) {
            if (is_shown && repeat == 0) {
                for (auto item : solution->series) std::cout << item << " ";
                std::cout << "\n";
            }
            answers++;
        }
    }
    return answers;
}

int shop(const std::string& name) {
    std::ifstream file(std::getenv("SHOPS") + ("/" + name + ".txt"));
    std::stringstream numbers;
    for (std::string line; std::getline(file, line);) {
        if (line[0] != '#') numbers << line << "\n";
    }
    int count, machines;
    numbers >> count >> machines;
    std::vector jobs(count, std::vector<std::pair<int, int>>(machines));
    for (auto& job : jobs) {
        for (auto& [machine, length] : job) numbers >> machine >> length;
    }
    auto model = std::make_unique<Shop>(machines, jobs);
    Search::Options options;
    options.cutoff = Search::Cutoff::geometric(100, 1.5);
    return show_least_cost(RBS<Shop, BAB>(model.get(), options));
}

double peak_megabytes() {
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status >> word && word != "VmHWM:") {}
    double kilobytes = 0;
    status >> kilobytes;
    return kilobytes / 1024;
}

int main(int, char** arguments) {
    std::string name = arguments[1];
    int size = std::stoi(arguments[2]);
    auto start = std::chrono::steady_clock::now();
    int answers;
    if (name == "golomb") {
        Golomb model(size);
        answers = show_least_cost(BAB<Golomb>(&model));
    } else if (name == "magic" || name == "magic_by_counts") {
        answers = magic(size, name != "magic");
    } else {
        answers = shop(name);
    }
    std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
    std::cout << answers << " " << time.count() << " " << peak_megabytes() << "\n";
}
