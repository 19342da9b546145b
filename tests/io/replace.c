/* Saving replaces a file entirely or not at all. */
#include "support/files.h"
#include "support/test.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static double seven = 7;

/* A tensor of sevens, with stride 0. */
static weft_iter sevens(int order, const int64_t *extents)
{
    static const int64_t strides[3];
    return (weft_iter){&seven, WEFT_F64, order, extents, strides, 0};
}

static void start_with_old_file(const char *path)
{
    enter_scratch_folder();
    put_file(path, "old", 3);
}

static void assert_only_old_file(const char *path)
{
    ck_assert_str_eq(file_text(path), "old");
    ck_assert_int_eq(count_files(), 1);
}

/* A limit on the size of files fails a write as a full disk does. */
START_TEST(the_old_file_survives_a_full_disk)
{
    const char *path = _i ? "a.npy" : "a.csv";
    start_with_old_file(path);
    signal(SIGXFSZ, SIG_IGN);
    ck_assert_int_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 16, 1 << 16}), 0);
    assert_fails(weft_iter_save(sevens(WEFT_SHAPE(1 << 15)), path), WEFT_ERROR_IO,
                 "cannot write: File too large");
    assert_only_old_file(path);
}
END_TEST

static weft_status write_and_stop(FILE *stream, void *kill)
{
    fputs("new", stream);
    fflush(stream);
    if (kill)
        raise(SIGKILL);
    return WEFT_ERROR_CANCELLED;
}

START_TEST(the_old_file_survives_a_kill)
{
    start_with_old_file("a.m");
    pid_t child = fork();
    if (child == 0)
        _exit(weft_save_with(write_and_stop, &child, "a.m"));
    int status;
    ck_assert(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    ck_assert_str_eq(file_text("a.m"), "old");
}
END_TEST

START_TEST(the_old_file_survives_a_refusal)
{
    start_with_old_file("a.csv");
    ck_assert_int_eq(weft_save_with(write_and_stop, NULL, "a.csv"), WEFT_ERROR_CANCELLED);
    assert_fails(weft_iter_save(sevens(WEFT_SHAPE(2, 2, 2)), "a.csv"), WEFT_ERROR_SHAPE,
                 "save: a.csv: a table holds a vector or a matrix, but the order is 3");
    assert_fails(weft_iter_save(sevens(WEFT_SHAPE(0, 3)), "a.csv"), WEFT_ERROR_SHAPE, "empty");
    weft_iter opaque = {.data = &seven, .dtype = WEFT_OPAQUE, .element_size = 8};
    assert_fails(weft_iter_save(opaque, "a.csv"), WEFT_ERROR_TYPE, "opaque");
    assert_fails(weft_save(NULL, "a.csv"), WEFT_ERROR_ARGUMENT, "A is NULL");
    assert_fails(weft_iter_save(sevens(0, NULL), NULL), WEFT_ERROR_ARGUMENT, "path is NULL");
    assert_fails(weft_iter_save(sevens(0, NULL), "a.xls"), WEFT_ERROR_ARGUMENT, "must end in .npy");
    assert_fails(weft_iter_save(sevens(0, NULL), "no/a.csv"), WEFT_ERROR_IO, "No such file");
    assert_only_old_file("a.csv");
}
END_TEST

/* As the command does on Ctrl-C, to make further writes fail. */
static weft_status swap_descriptor(FILE *stream, void *user)
{
    ck_assert_int_ge(dup2(*(int *)user, fileno(stream)), 0);
    return WEFT_ERROR_CANCELLED;
}

START_TEST(a_cancelled_save_changes_no_permissions)
{
    struct stat status;
    start_with_old_file("a.csv");
    ck_assert_int_eq(chmod("a.csv", 0640), 0);
    int other = open("other", O_RDONLY | O_CREAT, 0600);
    ck_assert_int_eq(weft_save_with(swap_descriptor, &other, "a.csv"), WEFT_ERROR_CANCELLED);
    ck_assert(stat("other", &status) == 0 && (status.st_mode & 0777) == 0600);
    close(other);
}
END_TEST

START_TEST(links_and_permissions_are_kept)
{
    struct stat status;
    start_with_old_file("a.csv");
    ck_assert(chmod("a.csv", 0640) == 0 && mkdir("links", 0700) == 0);
    ck_assert(symlink("../a.csv", "links/b.csv") == 0 && symlink("new.csv", "links/c.csv") == 0);
    umask(022);
    assert_ok(weft_iter_save(sevens(0, NULL), "links/b.csv"));
    assert_ok(weft_iter_save(sevens(0, NULL), "links/c.csv"));
    ck_assert_str_eq(file_text("a.csv"), "7.0\n");
    ck_assert(stat("a.csv", &status) == 0 && (status.st_mode & 0777) == 0640);
    ck_assert(stat("links/new.csv", &status) == 0 && (status.st_mode & 0777) == 0644);
    ck_assert(lstat("links/b.csv", &status) == 0 && S_ISLNK(status.st_mode));
    ck_assert_int_eq(symlink("loop.csv", "loop.csv"), 0);
    assert_fails(weft_iter_save(sevens(0, NULL), "loop.csv"), WEFT_ERROR_IO, "symbolic links");
}
END_TEST

START_TEST(a_pipe_is_written_directly)
{
    char text[8] = "";
    enter_scratch_folder();
    ck_assert_int_eq(mkfifo("a.csv", 0600), 0);
    int reader = open("a.csv", O_RDONLY | O_NONBLOCK);
    assert_ok(weft_iter_save(sevens(0, NULL), "a.csv"));
    ck_assert_int_eq(read(reader, text, sizeof text - 1), 4);
    ck_assert_str_eq(text, "7.0\n");
}
END_TEST

START_TEST(a_file_that_cannot_be_read_is_named)
{
    weft_tensor *tensor = NULL;
    enter_scratch_folder();
    assert_fails(weft_load(NULL, "a.npy", NULL, &tensor), WEFT_ERROR_IO,
                 "load: a.npy: cannot open the file: No such file");
    assert_fails(weft_load(NULL, ".", NULL, &tensor), WEFT_ERROR_IO, "Is a directory");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_old_file_survives_a_full_disk, 0, 2);
    tcase_add_test(tests, the_old_file_survives_a_kill);
    tcase_add_test(tests, the_old_file_survives_a_refusal);
    tcase_add_test(tests, a_cancelled_save_changes_no_permissions);
    tcase_add_test(tests, links_and_permissions_are_kept);
    tcase_add_test(tests, a_pipe_is_written_directly);
    tcase_add_test(tests, a_file_that_cannot_be_read_is_named);
}
