"""From a statistic and a sample to an estimate, with its interval and its warnings."""
