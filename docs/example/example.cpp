#include <boundscope/boundscope.hpp>
#include <iostream>

int main() {
    using namespace boundscope::api;
    using Matrix = Arrays::Matrix;
    try {
        const Matrix stay = Matrix::from_rows({{1, 0}, {0, 1}});
        const Matrix either = Matrix::from_rows({{0.5, 0.5}, {0.5, 0.5}});
        const Matrix hear = Matrix::from_rows({{0.85, 0.15}, {0.15, 0.85}});
        const Model tiger =
            Model::from_arrays({.transitions = {stay, either, either},
                                .observations = {hear, either, either},
                                .rewards = Matrix::from_rows({{-1, -100, 10}, {-1, 10, -100}}),
                                .discount = 0.95,
                                .action_names = {"listen", "open-left", "open-right"}});
        std::cout << "TIB: at most " << *tiger.bound(BoundKind::Tib).bracket().upper << '\n';

        const Result solved = tiger.solve(SolverKind::Refine, {.precision = 1e-6, .timeout_seconds = 10});
        std::cout << "Optimum: " << *solved.bracket().lower << " to " << *solved.bracket().upper << '\n';

        const std::vector<double> belief = tiger.update(tiger.update(tiger.start(), 0, 0), 0, 0);
        std::cout << "After hearing left twice: " << tiger.actions()[solved.policy().action(belief)] << '\n';

        const Policy small = solved.policy().controller({.nodes = 5});
        std::cout << small.size() << " nodes earn " << *small.value() << ", and in simulation "
                  << small.simulate().mean << '\n';
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
