#include "protect.h"

#include "formats/script.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define ADVICE "write to another file"

/* `name` is the variable that may go, or NULL for the file's only one. */
static void require_only(const char *path, const archive_format *archive, const char *name)
{
    name_list list = {0};
    if (archive)
        archive_require(archive);
    const char *failure = archive ? archive->list(path, &list) : script_list(path, &list);
    if (failure)
        fail("%s is not replaced, since it cannot be listed in full (%s): " ADVICE, path, failure);
    if (list.extra)
        name_list_add(&list, list.extra, strlen(list.extra));
    if (list.extra || list.count > 1 || (list.count == 1 && name && !name_list_has(&list, name)))
        fail("%s would lose what it holds now (%s): " ADVICE, path, name_list_join(&list));
    name_list_free(&list);
}

void protect_other_variables(const call *given, const char *operand, const location *target)
{
    struct stat old, source;
    bool exists = stat(target->path, &old) == 0;
    if (!exists && errno != ENOENT)
        fail("cannot write %s: %s", target->path, strerror(errno));
    if (!exists || !S_ISREG(old.st_mode) || old.st_size == 0)
        return;
    if (target->name) {
        require_only(target->path, target->archive, target->name);
        return;
    }
    /* An input that cannot be examined cannot be read either, and then nothing is written. Its name
     * tells its format, since the output may be a link with another extension. If it names a field,
     * the rest of the struct would be lost. */
    for (int i = 0; i < given->operand_count; i++) {
        location input = location_parse(given->operands[i]);
        if (given->operands[i] != operand && input.archive && stat(input.path, &source) == 0 &&
            source.st_dev == old.st_dev && source.st_ino == old.st_ino)
            require_only(input.path, input.archive,
                         input.name && strchr(input.name, '.') ? input.name : NULL);
        free(input.path);
    }
}
