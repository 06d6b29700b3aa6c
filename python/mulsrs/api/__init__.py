"""The public classes and functions, which tie data to solving, saving and drawing."""
