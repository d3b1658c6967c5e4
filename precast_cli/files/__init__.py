"""Reading order books, plants, type tables and plans as people save them, and writing files safely."""
