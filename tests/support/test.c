#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

// Stays reachable, so that the leak checker reports only the product's leaks.
typedef struct kept_text {
    struct kept_text *next;
    char text[];
} kept_text;

static kept_text *kept;

static char *keep(size_t length) {
    kept_text *entry = calloc(1, sizeof *entry + length + 1);
    if (!entry) {
        abort();
    }
    entry->next = kept;
    kept = entry;
    return entry->text;
}

static char *join(const char *folder, const char *name) {
    const size_t length = strlen(folder) + 1 + strlen(name);
    char *path = keep(length);
    snprintf(path, length + 1, "%s/%s", folder, name);
    return path;
}

Suite *kc_test_suite_of(const char *name, const TTest *const *tests) {
    Suite *suite = suite_create(name);
    TCase *all = tcase_create(name);
    for (; *tests; tests++) {
        tcase_add_test(all, *tests);
    }
    suite_add_tcase(suite, all);
    return suite;
}

const char *kc_test_fixture(const char *name) {
    return join(KC_TESTS_FOLDER "/fixtures", name);
}

const char *kc_test_path(const char *name) {
    static const char *folder;
    if (!folder) {
        const char *scratch = getenv("KC_TEST_SCRATCH");
        folder = mkdtemp(join(scratch ? scratch : P_tmpdir, "XXXXXX"));
        ck_assert_ptr_nonnull(folder);
    }
    return join(folder, name);
}

const char *kc_test_write_bytes(const char *name, const void *bytes, size_t size) {
    const char *path = kc_test_path(name);
    FILE *file = fopen(path, "wb");
    ck_assert_msg(file, "cannot create %s", path);
    ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
    return path;
}

const char *kc_test_write(const char *name, const char *text) {
    return kc_test_write_bytes(name, text, strlen(text));
}

const char *kc_test_read(const char *path) {
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file, "cannot open %s", path);
    struct stat status;
    ck_assert_int_eq(fstat(fileno(file), &status), 0);
    const size_t size = (size_t)status.st_size;
    char *text = keep(size);
    ck_assert_uint_eq(fread(text, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
    return text;
}

void kc_test_expect(kc_status status, kc_status expected, const kc_error *error, const char *words,
                    const char *file, int line) {
    const char *message = status == KC_OK ? "" : error->message;
    ck_assert_msg(status == expected, "%s:%d: status %d, not %d: %s", file, line, status, expected,
                  message);
    if (words) {
        ck_assert_msg(strstr(message, words), "%s:%d: no '%s' in: %s", file, line, words, message);
    }
}
