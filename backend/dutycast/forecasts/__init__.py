"""A forecast's request, baseline and result, on which several run kinds build."""
