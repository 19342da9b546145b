/* Puts off Ctrl-C and its kin while a file is written, so that temporary files can be removed. */
#ifndef TOOLS_INTERRUPT_H
#define TOOLS_INTERRUPT_H

#include <stdbool.h>
#include <stdio.h>

void interrupts_defer(void);

/* Until it is called with NULL, a signal makes every further write to the stream fail. */
void interrupts_break(FILE *stream);

bool interrupted(void);

/* Ends the process by the signal that arrived meanwhile, if one did. */
void interrupts_resume(void);

#endif
