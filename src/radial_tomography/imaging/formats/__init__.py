"""One opener for each family of file formats. Each reads the header first, and pixels on demand."""
