/* Answers einsum requests, for against_numpy.py.
 *
 * A request is a line with the number of inputs, a line with the expression, and for each input
 * a line with its bytes and then a .npy file. The answer is a line "ok" and a .npy file, or a line
 * "refused". */
#include <stdlib.h>
#include <string.h>
#include <weft/weft.h>

enum { MOST_INPUTS = 32 };

static void require(bool condition)
{
    if (!condition) {
        fprintf(stderr, "driver: bad request, or: %s\n", weft_last_error());
        exit(1);
    }
}

static void answer(const char *spec, int count)
{
    weft_tensor *inputs[MOST_INPUTS] = {NULL}, *result = NULL;
    for (int input = 0; input < count; input++) {
        char line[32];
        require(fgets(line, sizeof line, stdin));
        size_t size = strtoul(line, NULL, 10);
        char *bytes = malloc(size);
        require(bytes && fread(bytes, 1, size, stdin) == size);
        FILE *stream = fmemopen(bytes, size, "rb");
        require(weft_read(NULL, stream, WEFT_FILE_NPY, NULL, &inputs[input]) == WEFT_OK);
        fclose(stream);
        free(bytes);
    }
    bool done = weft_einsum(NULL, spec, count, inputs, &result) == WEFT_OK;
    puts(done ? "ok" : "refused");
    require(!done || weft_write(result, WEFT_FILE_NPY, stdout) == WEFT_OK);
    weft_tensor_free(result);
    for (int input = 0; input < count; input++)
        weft_tensor_free(inputs[input]);
}

int main(void)
{
    char line[32], spec[1024];
    while (fgets(line, sizeof line, stdin)) {
        long count = strtol(line, NULL, 10);
        require(count >= 0 && count <= MOST_INPUTS && fgets(spec, sizeof spec, stdin));
        spec[strcspn(spec, "\n")] = '\0';
        answer(spec, (int)count);
    }
    return 0;
}
