/* A line on the terminal that says what the command is doing, once that takes over a second. */
#ifndef TOOLS_PROGRESS_H
#define TOOLS_PROGRESS_H

/* Starts a stage such as "reading", "A.npy". It shows only if standard error is a terminal. */
void progress_start(const char *activity, const char *subject);

/* Adds a remark, such as the latest sweep, to the line of the running stage. */
void progress_remark(const char *remark);

/* Removes the line. */
void progress_stop(void);

#endif
