// What every unit test includes. Each test runs in a process of its own.
#ifndef KC_TESTS_SUPPORT_TEST_H
#define KC_TESTS_SUPPORT_TEST_H

#include <check.h>
#include <stddef.h>

#include "common/error.h"

// Defined by each file in tests/unit/.
Suite *kc_test_suite(void);

// A suite of the tests in a list that ends in NULL.
Suite *kc_test_suite_of(const char *name, const TTest *const *tests);

// The strings that these return live as long as the test.
const char *kc_test_fixture(const char *name); // the path of tests/fixtures/NAME
const char *kc_test_path(const char *name);    // in an empty folder that goes away afterwards
const char *kc_test_write(const char *name, const char *text); // returns kc_test_path(name)
const char *kc_test_write_bytes(const char *name, const void *bytes, size_t size);
const char *kc_test_read(const char *path);

// Both show the error's message if they fail. `error` is a pointer.
#define KC_ASSERT_OK(call, error) kc_test_expect((call), KC_OK, (error), NULL, __FILE__, __LINE__)
#define KC_ASSERT_FAILS(call, status, error, words)                                                \
    kc_test_expect((call), (status), (error), (words), __FILE__, __LINE__)

void kc_test_expect(kc_status status, kc_status expected, const kc_error *error, const char *words,
                    const char *file, int line);

#endif
