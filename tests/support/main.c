#include "support/test.h"

#include <stdlib.h>

/* Only a hang takes this long. CK_TIMEOUT_MULTIPLIER stretches it for emulators. */
enum { TIMEOUT_SECONDS = 120 };

int main(int count, char **arguments)
{
    const char *slash = count > 0 ? strrchr(arguments[0], '/') : NULL;
    Suite *suite = suite_create(slash ? slash + 1 : "test");
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    add_tests(tests);
    suite_add_tcase(suite, tests);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
