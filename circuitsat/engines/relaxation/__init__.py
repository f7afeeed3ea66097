"""The continuous relaxation of hybrid constraints: its terms, gradients and descent."""
