"""SAT solvers behind this project's literals and work budgets."""
