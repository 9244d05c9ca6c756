#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/support/test.h"

enum {
    EXIT_SKIPPED = 77
};

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status;
    (void)type;
    (void)place;
    return remove(path);
}

int main(void) {
    char scratch[] = P_tmpdir "/kclbm-test-XXXXXX";
    if (!mkdtemp(scratch)) {
        perror(scratch);
        return EXIT_FAILURE;
    }
    setenv("KC_TEST_SCRATCH", scratch, 1);
    // Only a guard against hangs: Check's own 4 s would time the tests on a busy machine.
    setenv("CK_DEFAULT_TIMEOUT", "600", 0);

    SRunner *runner = srunner_create(kc_test_suite());
    srunner_run_all(runner, CK_ENV);
    const int ran = srunner_ntests_run(runner);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);

    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    if (ran == 0) {
        return getenv("CK_EXCLUDE_TAGS") ? EXIT_SKIPPED : EXIT_FAILURE;
    }
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
