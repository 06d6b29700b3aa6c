"""From text files, workbooks and frames in memory to a grid of cells."""
