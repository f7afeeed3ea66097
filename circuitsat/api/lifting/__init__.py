"""The ways back from a preprocessed problem, one for each kind of map."""
