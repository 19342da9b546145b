#include "progress.h"

#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { SUBJECT_SHOWN = 40 };

/* A thread of its own keeps time, since the library's calls do not return until they are done. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t stopped;
    pthread_t thread;
    bool running;
    char label[2 * SUBJECT_SHOWN], remark[SUBJECT_SHOWN + 10];
} ticker = {.lock = PTHREAD_MUTEX_INITIALIZER, .stopped = PTHREAD_COND_INITIALIZER};

static void *tick(void *unused)
{
    struct timespec next;
    int width = 0;
    clock_gettime(CLOCK_REALTIME, &next);
    pthread_mutex_lock(&ticker.lock);
    next.tv_sec++;
    for (long seconds = 1; ticker.running;) {
        if (pthread_cond_timedwait(&ticker.stopped, &ticker.lock, &next) == 0)
            continue;
        pid_t foreground = tcgetpgrp(STDERR_FILENO);
        if (foreground <= 0 || foreground == getpgrp()) {
            int length =
                fprintf(stderr, "\rweft: %s... %ld s%s", ticker.label, seconds, ticker.remark);
            width = length + fprintf(stderr, "%*s", width > length ? width - length : 0, "");
        }
        next.tv_sec++;
        seconds++;
    }
    pthread_mutex_unlock(&ticker.lock);
    if (width > 0)
        fprintf(stderr, "\r%*s\r", width - 1, "");
    return unused;
}

void progress_start(const char *activity, const char *subject)
{
    progress_stop();
    if (!isatty(STDERR_FILENO))
        return;
    ticker.remark[0] = '\0';
    size_t length = strlen(subject);
    (void)snprintf(ticker.label, sizeof ticker.label, "%s %s", activity,
                   subject + (length > SUBJECT_SHOWN ? length - SUBJECT_SHOWN : 0));

    /* Signals are left to the thread whose writing they have to interrupt. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    ticker.running = true;
    if (pthread_create(&ticker.thread, NULL, tick, NULL) != 0)
        ticker.running = false;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void progress_remark(const char *remark)
{
    pthread_mutex_lock(&ticker.lock);
    (void)snprintf(ticker.remark, sizeof ticker.remark, ", %s", remark);
    pthread_mutex_unlock(&ticker.lock);
}

void progress_stop(void)
{
    if (!ticker.running)
        return;
    pthread_mutex_lock(&ticker.lock);
    ticker.running = false;
    pthread_cond_signal(&ticker.stopped);
    pthread_mutex_unlock(&ticker.lock);
    pthread_join(ticker.thread, NULL);
}
