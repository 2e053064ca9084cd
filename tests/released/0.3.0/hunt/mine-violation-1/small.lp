\ small
Minimize
 obj: +0 x0
Subject To
 r0: +1 x0 >= 1
 r0_upper: +1 x0 <= 8
Bounds
 0 <= x0
End
