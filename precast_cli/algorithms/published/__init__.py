"""The article's algorithms, and nothing else: HIG and HGA, their start and their local searches."""
