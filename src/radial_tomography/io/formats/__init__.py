"""One opener for each file format. Each gives the file's images from its header, as stacks."""
