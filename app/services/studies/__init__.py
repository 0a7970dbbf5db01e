"""How the estimators behave, and why."""
