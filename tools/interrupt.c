#include "interrupt.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

static const int signals[] = {SIGHUP, SIGINT, SIGTERM};

enum { SIGNALS = sizeof signals / sizeof *signals };

static struct sigaction previous[SIGNALS];
static atomic_int received;
static atomic_int output = -1, unwritable = -1;

/* Closing the descriptor would free its number for reuse, so it is replaced instead. */
static void note_signal(int number)
{
    int saved = errno;
    received = number;
    if (output >= 0)
        dup2(unwritable, output);
    errno = saved;
}

void interrupts_defer(void)
{
    struct sigaction action = {.sa_handler = note_signal};
    /* The reading end of a pipe is ours alone, so nothing else that is done to it can do harm. */
    int ends[2] = {-1, -1};
    if (pipe(ends) == 0)
        close(ends[1]);
    unwritable = ends[0];
    for (int i = 0; i < SIGNALS; i++) {
        sigaction(signals[i], NULL, &previous[i]);
        if (previous[i].sa_handler != SIG_IGN)
            sigaction(signals[i], &action, NULL);
    }
}

void interrupts_break(FILE *stream)
{
    output = stream ? fileno(stream) : -1;
}

bool interrupted(void)
{
    return received != 0;
}

void interrupts_resume(void)
{
    for (int i = 0; i < SIGNALS; i++)
        sigaction(signals[i], &previous[i], NULL);
    if (unwritable >= 0)
        close(unwritable);
    if (received)
        (void)raise(received);
}
