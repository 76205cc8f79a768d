#include <sstream>

#include "core/formats/belief_text.hpp"
#include "core/formats/model_file.hpp"
#include "core/formats/policy/policy_file.hpp"
#include "core/run/model_source.hpp"
#include "core/saved/trace.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/comma_locale.hpp"

namespace boundscope::test {

class LocaleTest : public QObject {
    Q_OBJECT

    /// A file of every kind, each written after it was read.
    static std::string all_files() {
        std::ostringstream text;
        for (const char* name : {"machine.pomdp", "rover.pomdpx", "rover-diagrams.pomdpx"}) {
            for (const ModelFormat* format : model_formats().writable())
                write_model(*model_named(name), *format, {}, text);
        }
        text << bundled_text("rocksample-5-3");
        const ModelPtr tiger = model_named("tiger");
        for (const char* name : {"tiger.policy", "tiger.alpha"}) {
            for (const PolicyFormat* format : policy_formats().writable()) {
                if (!format->holds_links)
                    format->write(*read_policy(fixture_text(name), *tiger).policy, *tiger, {}, text);
            }
        }
        // A count past 999 would get a separator from a stream.
        write_model(*model_from("states: 1001 actions: 1 observations: 1 T: * identity O: * uniform"),
                    model_formats().usual(), {}, text);
        text << trace_text(import_curves(fixture_text("trace-1.csv"), *tiger))
             << summarise_belief(parse_belief("0.25 0.75", tiger->states()).belief, tiger->states(), 2);
        return text.str();
    }

private slots:
    void decimal_commas_change_no_file() {
        const std::string expected = all_files();
        const CommaLocale german;
        QCOMPARE(std::to_string(0.5), "0,500000");
        QCOMPARE((std::ostringstream() << 1234.5).str(), "1.234,5");
        QVERIFY(all_files() == expected);
    }
};

BOUNDSCOPE_TEST(LocaleTest);

}  // namespace boundscope::test

#include "locale_test.moc"
