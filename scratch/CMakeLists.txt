# Each .cc here becomes a program in build/scratch.
weft_add_programs(scratch)
