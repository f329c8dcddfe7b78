"""How sure a fit is: its score, standard errors, bootstrap and residual tests."""
