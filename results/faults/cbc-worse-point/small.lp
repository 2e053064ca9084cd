\ small
Minimize
 obj: +80 x0 +1 x1
Subject To
 r0: +1 x0 +1 x1 >= 0.7
 r0_upper: +1 x0 +1 x1 <= 1.7
Bounds
 0 <= x0 <= 1
 0 <= x1 <= 1
General
 x0
 x1
End
