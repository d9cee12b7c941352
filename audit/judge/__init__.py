"""Whether a definition permits an answer.

So as not to accuse correct code, the judges allow all of this:

- NSGA-III may take its extreme points and maxima from the first layer, the selected layers or the pool, or use the
  maximum as its nadir. Under Deb and Jain's definition it need not clamp positive intercepts. In a run it may carry
  them and its corner along, as Blank, Deb and Roy do. An answer that fits none of these is undecided if the hyperplane
  is near singular or an objective's range is under 0.01; and in a run, if it fits no catalogued variant.
- With the current crowding distance, equal values may be sorted afresh after each removal.
- Balanced ties are required at distances of 0 and ∞ only.
- SPEA2's layers are its raw fitness. Unless the values are small whole numbers, close distances may compare either way.
"""
