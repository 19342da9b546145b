# Files of lib/tensor/.
