"""How resamples are drawn, and how the draws become an interval."""
