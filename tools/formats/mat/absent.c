/* Stands for the rest of this folder in a build without matio. */
#include "../archive.h"

const archive_format mat_format = {.extension = ".mat", .package = "libmatio-dev"};
const archive_format mat73_format = {.extension = ".mat", .package = "libmatio-dev"};
