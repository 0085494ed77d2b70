/* The test harness. A test program's main calls RUN on each test and returns check_status();
 * test/run.sh counts the "ok" and "FAIL" lines. A test that checks nothing fails. */
#ifndef TEST_CHECK_H
#define TEST_CHECK_H

#include <math.h>
#include <stdio.h>
#include <string.h>

static int checks_made, checks_failed, tests_failed;

static inline int check_that(int holds, const char *text, const char *file, int line)
{
    checks_made++;
    if (!holds) {
        checks_failed++;
        printf("  %s:%d: %s\n", file, line, text);
    }
    return holds;
}

static inline int check_range(double value, double low, double high, const char *text,
                              const char *file, int line)
{
    const int holds = check_that(value >= low && value <= high, text, file, line);
    if (!holds)
        printf("    %.12g is not in [%.12g, %.12g]\n", value, low, high);
    return holds;
}

static inline int check_near(double value, double expected, double slack, const char *text,
                             const char *file, int line)
{
    return check_range(value, expected - slack, expected + slack, text, file, line);
}

static inline int check_says(const char *message, const char *part, const char *file, int line)
{
    const int holds = check_that(strstr(message, part) != NULL, part, file, line);
    if (!holds)
        printf("    is not in \"%s\"\n", message);
    return holds;
}

static inline void check_run(void (*test)(void), const char *name)
{
    checks_made = checks_failed = 0;
    test();
    const int passed = checks_made > 0 && checks_failed == 0;
    tests_failed += !passed;
    printf("%s %s\n", passed ? "ok" : "FAIL", name);
    (void)fflush(stdout);
}

static inline int check_status(void)
{
    return tests_failed > 0;
}

#define CHECK(condition) check_that((condition) != 0, #condition, __FILE__, __LINE__)
#define CHECK_RANGE(value, low, high) check_range(value, low, high, #value, __FILE__, __LINE__)
#define CHECK_NEAR(value, expected, slack)                                                         \
    check_near(value, expected, slack, #value, __FILE__, __LINE__)
#define CHECK_SAYS(message, part) check_says(message, part, __FILE__, __LINE__)
#define RUN(test) check_run(test, #test)

#endif
