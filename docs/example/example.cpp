#include <array>
#include <boundscope/boundscope.hpp>
#include <iostream>

int main() {
    using namespace boundscope::api;
    try {
        const Model tiger = Model::open("tiger");
        std::cout << "TIB: at most " << *tiger.run({.bound = "tib"}).bracket().upper << '\n';

        const Result solved = tiger.run({.solver = "refine", .precision = 1e-6, .timeout_seconds = 10});
        std::cout << "Optimum: " << *solved.bracket().lower << " to " << *solved.bracket().upper << '\n';
        std::cout << "When 99% sure of the left: "
                  << tiger.actions()[solved.action_at(std::array{0.99, 0.01})] << '\n';
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
