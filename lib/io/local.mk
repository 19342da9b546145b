# Files of lib/io/.
