"""The largest request that the service accepts. docs/errors.md lists these for users."""

BODY_BYTES = 64 * 2**20
# Parsed JSON takes many times its size in memory, so its parts are counted before parsing.
JSON_VALUES = 6_500_000
JSON_CONTAINERS_AND_KEYS = 600_000

ENTRIES = 2_000_000
FISH = 10**9
CLASSES = 2_000
CLUSTERS = 20_000
CLUSTER_CELLS = 5_000_000
RESAMPLES = 100_000
RESAMPLED_VALUES = 10_000_000
GROWTH_DRAWS = 100_000
SERIES = 10_000
YEARS = 500
STOCKS = 1_000
SAMPLES = 20_000
TEXT = 200
