"""What wscript is made of. It needs only the standard library."""
