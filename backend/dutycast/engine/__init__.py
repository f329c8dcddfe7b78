"""The econometrics: arrays in, frozen dataclasses out."""
