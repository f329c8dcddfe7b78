"""The one estimator of every regression family: design, search, priors and regimes."""
