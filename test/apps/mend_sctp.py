"""os-ken 2.5 sums str(packet), which under Python 3 is the packet's repr, for SCTP's CRC. This gives it the bytes."""

from os_ken.lib.packet import sctp

sctp.str = lambda data: bytes(data).decode("latin-1")
