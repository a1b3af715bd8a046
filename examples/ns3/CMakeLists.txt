# Each .cc here becomes a program in build/examples/ns3.
weft_add_programs(example)
