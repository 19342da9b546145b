# Files of lib/elementwise/.
