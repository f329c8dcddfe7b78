"""What the run kinds share: data preparation, the model request, figures and wording."""
