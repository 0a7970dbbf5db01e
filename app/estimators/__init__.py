"""The science: one published method a file.

The leading axis of every array is the resample, so a point estimate is the case of one row. A row
for which a method has no answer gives NaN; the services count those, or turn them into errors.

Symbols
-------
z, m, f   total, natural and fishing mortality, per year
linf, k   asymptotic length L∞ and growth coefficient K of von Bertalanffy's curve
theta     Z/K
lc        the length from which fish are fully selected
l_upper   Lλ, the largest length that is caught
edges     the limits of classes, rising; there is one more than there are classes
above     for each edge, the fish from that edge up
used      for each class, whether it takes part in a fit
"""
