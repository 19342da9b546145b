/* Keeps what matio would print. */
#include "mat.h"

#include <matio.h>

static char complaint[256];

/* Without memory to format a message, matio passes NULL. */
static void note_complaint(int level, char *message)
{
    if (!complaint[0] && (level == MATIO_LOG_LEVEL_ERROR || level == (MATIO_LOG_LEVEL_CRITICAL)))
        (void)snprintf(complaint, sizeof complaint, "matio says: %s",
                       message ? message : "out of memory");
}

void mat_listen(void)
{
    complaint[0] = '\0';
    Mat_LogInitFunc("weft", note_complaint);
}

const char *mat_complaint(void)
{
    return complaint[0] ? complaint : NULL;
}
