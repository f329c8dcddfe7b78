"""Every way to forecast, behind one protocol."""
