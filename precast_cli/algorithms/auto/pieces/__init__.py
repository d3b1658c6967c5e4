"""AUTO on the piece kernels: real plants, several lines, and replanning."""
