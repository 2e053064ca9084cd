\ small
Minimize
 obj: +100 x0 -5 x1 -1 x2
Subject To
 r0: -40 x0 +1 x1 <= 0
Bounds
 0 <= x0 <= 1
 -10 <= x1 <= 10
 -inf <= x2 <= 1
General
 x0
 x1
End
