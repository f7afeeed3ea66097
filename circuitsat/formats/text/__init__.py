"""What all readers and writers share: bytes in and out, scanning, names and faults."""
