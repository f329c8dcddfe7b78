"""What every view is made of: sections, figures and shared tables."""
