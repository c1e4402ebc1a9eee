"""A kind that cgpack lacks, as its folder would lie in `cgpack/kinds`."""
