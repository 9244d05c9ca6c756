#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/text/number.h"
#include "solver/text/suggest.h"
#include "solver/text/table.h"
#include "tests/support/test.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define BYTES(text) text, sizeof(text) - 1

static kc_error error;

static kc_status read_table(const char *bytes, size_t size, kc_table *table) {
    return kc_table_load(kc_test_write_bytes("t.csv", bytes, size), table, &error);
}

START_TEST(every_encoding_gives_the_same_lines) {
    static const struct {
        const char *bytes;
        size_t size;
    } files[] = {{BYTES("a\xC3\xA9\n\n-\xE2\x82\xAC\n")},
                 {BYTES("\xEF\xBB\xBF"
                        "a\xC3\xA9\r\n\r\n\xE2\x88\x92\xE2\x82\xAC")},
                 {BYTES("a\xE9\r\r\x96\x80\r")},
                 {BYTES("\xFF\xFE"
                        "a\0\xE9\0\r\0\n\0\n\0\x12\x22\xAC\x20")},
                 {BYTES("\0a\0\xE9\0\n\0\n\0-\x20\xAC")}};
    const char *const expected[] = {"aé", "", "-€", NULL};
    for (size_t k = 0; k < COUNT(files); k++) {
        kc_lines *lines = NULL;
        KC_ASSERT_OK(kc_lines_from_memory(files[k].bytes, files[k].size, "t", &lines, &error),
                     &error);
        for (size_t n = 0; n < COUNT(expected); n++) {
            char *line = NULL;
            KC_ASSERT_OK(kc_lines_next(lines, &line, &error), &error);
            ck_assert_pstr_eq(line, expected[n]);
        }
        ck_assert_int_eq(kc_lines_number(lines), 3);
        kc_lines_close(lines);
    }
}
END_TEST

START_TEST(surrogate_pairs_become_one_character) {
    kc_table table;
    KC_ASSERT_OK(read_table(BYTES("\xFF\xFE\x35\xD8\x62\xDC\n\0"
                                  "1\0"),
                            &table),
                 &error);
    ck_assert_str_eq(table.names[0], "\xF0\x9D\x91\xA2");
    kc_table_free(&table);
}
END_TEST

START_TEST(numbers_in_all_their_forms) {
    static const struct {
        const char *text;
        double value;
    } good[] = {{" 1.5 ", 1.5}, {"1,5", 1.5},          {"-0,125", -0.125},    {"+.5", 0.5},
                {"5.", 5},      {"1.5D+03", 1500},     {"1.5-103", 1.5e-103}, {"1,600e3", 1600},
                {"1.600", 1.6}, {"1234,567", 1234.567}};
    double value = 0;
    for (size_t k = 0; k < COUNT(good); k++) {
        KC_ASSERT_OK(kc_number_parse(good[k].text, &value, &error), &error);
        ck_assert_double_eq(value, good[k].value);
    }
    const char *const bad[] = {"",      ".",  "1e",    "1 2", "0x10",
                               "1.2.3", "1,", "12abc", "2-1", "1,234.5"};
    for (size_t k = 0; k < COUNT(bad); k++) {
        KC_ASSERT_FAILS(kc_number_parse(bad[k], &value, &error), KC_BAD_INPUT, &error,
                        "not a number");
    }
    KC_ASSERT_FAILS(kc_number_parse("1,600", &value, &error), KC_BAD_INPUT, &error,
                    "1600 or 1.600");
    KC_ASSERT_FAILS(kc_number_parse("1e999", &value, &error), KC_BAD_INPUT, &error, "finite");
    KC_ASSERT_FAILS(kc_number_parse("NaN", &value, &error), KC_BAD_INPUT, &error, "finite");

    int64_t whole = 0;
    KC_ASSERT_OK(kc_integer_parse("1e6", &whole, &error), &error);
    ck_assert_int_eq(whole, 1000000);
    KC_ASSERT_FAILS(kc_integer_parse("1.5", &whole, &error), KC_BAD_INPUT, &error, "whole");
    KC_ASSERT_FAILS(kc_integer_parse("1e19", &whole, &error), KC_BAD_INPUT, &error, "too large");

    char text[KC_NUMBER_SIZE];
    ck_assert_str_eq(kc_number_format(0.1, text), "0.1");
    ck_assert_str_eq(kc_number_format(0.1 + 0.2, text), "0.30000000000000004");
}
END_TEST

START_TEST(near_words_are_suggested_and_far_ones_are_not) {
    const char *const words[] = {"reynolds", "reynolds_length", "mach"};
    ck_assert_str_eq(kc_nearest_word("Reynlods", words, 3), "reynolds");
    ck_assert_str_eq(kc_nearest_word("re", words, 3), "reynolds");
    ck_assert_str_eq(kc_nearest_word("mach_number", words, 3), "mach");
    ck_assert_ptr_null(kc_nearest_word("colour", words, 3));
}
END_TEST

START_TEST(every_dialect_gives_the_same_table) {
    const char *const files[] = {
        "t,mean u\n1,2.5\n-3.25,4e2\n",
        "Run 7, second try\n\n\"t\",\"mean u\",\n1, 2.5,\n,,\n-3.25 ,400,\n",
        "sep=;\nt;mean u\n1;2,500\n-3,25;400\n",
        "t\tmean u\n1\t2,5\n-3,25\t400\n",
        "# Re = 100\n#  t   mean u\n#\n  1   2.5 # first\n  -3.25   0.4D+03\n",
        "% t - mean u\r1 2,5\r-3,25 400",
        "t,mean u\n\"1\",\"2,5\"\n\"-3,25\",\"400\"\n"};
    for (size_t k = 0; k < COUNT(files); k++) {
        kc_table table;
        KC_ASSERT_OK(read_table(files[k], strlen(files[k]), &table), &error);
        ck_assert_msg(table.rows == 2 && table.columns == 2, "dialect %zu", k);
        const double *values = table.values;
        ck_assert(values[0] == 1 && values[1] == 2.5 && values[2] == -3.25 && values[3] == 400);
        ck_assert_str_eq(table.names[0], "t");
        ck_assert_str_eq(table.names[1], "mean u");
        kc_table_free(&table);
    }
}
END_TEST

START_TEST(columns_are_found_and_gaps_are_nan) {
    kc_table table;
    KC_ASSERT_OK(
        read_table(BYTES("u,U,energy,note\n#DIV/0!,2,3,first try\n1,,,\n4,NA,6,ok\n"), &table),
        &error);
    ck_assert(isnan(kc_table_at(&table, 0, 0)) && isnan(kc_table_at(&table, 1, 2)));
    ck_assert(isnan(kc_table_at(&table, 2, 3)) && kc_table_at(&table, 2, 2) == 6);
    ck_assert_int_eq(table.lines[2], 4);
    const char *const names[] = {"1", "U", "Energy"};
    size_t column = 0;
    for (size_t k = 0; k < 3; k++) {
        KC_ASSERT_OK(kc_table_find_column(&table, names[k], &column, &error), &error);
        ck_assert_uint_eq(column, k);
    }
    KC_ASSERT_FAILS(kc_table_find_column(&table, "enrgy", &column, &error), KC_BAD_INPUT, &error,
                    "did you mean 'energy'");
    KC_ASSERT_FAILS(kc_table_find_column(&table, "400", &column, &error), KC_BAD_INPUT, &error,
                    "1 to 4");
    kc_table_free(&table);
}
END_TEST

START_TEST(bad_tables_are_refused_with_their_line) {
    static const struct {
        const char *bytes;
        size_t size;
        const char *words;
    } files[] = {{BYTES("1 2\n3 x\n"), "t.csv:2: 'x'"},
                 {BYTES("1 2O\n3 4\n"), "t.csv:1: '2O'"},
                 {BYTES("1 2\n3\n"), "t.csv:2: 1 column(s), but line 1 has 2"},
                 {BYTES("1;2\n3;1,600\n"), "t.csv:2: a comma is ambiguous"},
                 {BYTES("1,5;2\n3;1.600\n"), "line 2 has a decimal point"},
                 {BYTES("about 1,2,3\n4,5,6\n"), "t.csv:1: 'about 1'"},
                 {BYTES("x y\n"), "no row"},
                 {BYTES(""), "no row"},
                 {BYTES("1 2\n\0"), "t.csv:2: a zero byte"},
                 {BYTES("\xFF\xFE\x31"), "UTF-16"}};
    kc_table table;
    for (size_t k = 0; k < COUNT(files); k++) {
        KC_ASSERT_FAILS(read_table(files[k].bytes, files[k].size, &table), KC_BAD_INPUT, &error,
                        files[k].words);
        ck_assert_ptr_null(table.values);
    }
    KC_ASSERT_FAILS(kc_table_load(kc_test_path("no"), &table, &error), KC_BAD_INPUT, &error,
                    "cannot open");
    KC_ASSERT_FAILS(kc_table_load(kc_test_path(""), &table, &error), KC_BAD_INPUT, &error,
                    "cannot read");
}
END_TEST

START_TEST(a_stream_is_read_no_further_than_its_row) {
    char text[] = "# inputs\n1,2,3\n4,5\n";
    FILE *stream = fmemopen(text, strlen(text), "r");
    kc_rows rows = {0};
    KC_ASSERT_OK(kc_lines_from_stream(stream, "input", &rows.lines, &error), &error);
    KC_ASSERT_OK(kc_rows_next(&rows, &error), &error);
    ck_assert(rows.count == 3 && rows.values[2] == 3 && ftell(stream) == 15);
    KC_ASSERT_OK(kc_rows_next(&rows, &error), &error);
    ck_assert(rows.count == 2 && rows.values[0] == 4);
    KC_ASSERT_OK(kc_rows_next(&rows, &error), &error);
    ck_assert_uint_eq(rows.count, 0);
    kc_rows_free(&rows);
    kc_lines_close(rows.lines);
    ck_assert_int_eq(fclose(stream), 0);
}
END_TEST

Suite *kc_test_suite(void) {
    const TTest *const tests[] = {every_encoding_gives_the_same_lines,
                                  surrogate_pairs_become_one_character,
                                  numbers_in_all_their_forms,
                                  near_words_are_suggested_and_far_ones_are_not,
                                  every_dialect_gives_the_same_table,
                                  columns_are_found_and_gaps_are_nan,
                                  bad_tables_are_refused_with_their_line,
                                  a_stream_is_read_no_further_than_its_row,
                                  NULL};
    return kc_test_suite_of("text", tests);
}
