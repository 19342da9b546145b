/* Writes several results into a folder, as NAME.npy each. */
#ifndef TOOLS_FOLDER_H
#define TOOLS_FOLDER_H

#include "formats/archive.h"

/* Fails unless the folder can be written, or can be made along with its parents. */
void folder_check(const char *folder);

/* No old file is replaced before all the new ones are complete. */
void folder_write(const char *folder, int count, const variable *results);

#endif
