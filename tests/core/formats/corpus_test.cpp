#include <sstream>

#include "core/formats/model_file.hpp"
#include "tests/support/checks.hpp"

namespace boundscope::test {

class CorpusTest : public QObject {
    Q_OBJECT

private slots:
    void every_modest_public_model_survives_every_format() {
        SKIP_WITHOUT_SHARED();
        int checked = 0;
        for (const auto& entry : std::filesystem::recursive_directory_iterator(shared_path("corpus"))) {
            if (!entry.is_regular_file() || entry.file_size() > 150'000) continue;
            const ModelPtr model = load_model(entry.path()).model;
            if (!model || model->byte_count() > 400'000) continue;
            const RunSpec fib{.discount = 0.9, .precision = 1e-7};
            const Interval expected = Run(model, fib).execute().interval;
            const double value = expected.upper.value_or(expected.lower.value_or(0.0));
            for (const ModelFormat* format : model_formats().writable()) {
                std::ostringstream text;
                write_model(*model, *format, {}, text);
                const Interval again = Run(model_from(text.view()), fib).execute().interval;
                QVERIFY2(std::abs(again.upper.value_or(again.lower.value_or(0.0)) - value) <=
                             1e-6 * (std::abs(value) + 1e-3),
                         entry.path().c_str());
            }
            ++checked;
        }
        QVERIFY(checked > 80);
    }
};

BOUNDSCOPE_TEST(CorpusTest);

}  // namespace boundscope::test

#include "corpus_test.moc"
