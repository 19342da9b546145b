/* The CPU time that Linux control groups allow the process. */
#ifndef WEFT_RUNTIME_QUOTA_H
#define WEFT_RUNTIME_QUOTA_H

/* The tightest quota of the process's group and its ancestors, under cgroup v1 or v2, in CPUs and
 * rounded up. 0 if there is none. `root` is put before every path: "" is this machine. */
int weft_read_quota(const char *root);

/* This machine's quota as it was at the first call. */
int weft_cpu_quota(void);

#endif
