"""Pictures that read well in greyscale and at column width."""
