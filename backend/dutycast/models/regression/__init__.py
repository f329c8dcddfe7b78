"""The regression families: one estimator, with the rules that choose its lags, rank and priors."""
