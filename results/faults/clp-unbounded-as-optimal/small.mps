NAME small FREE
ROWS
 N          obj
 L r0
 L r1
COLUMNS
 x0 r0 -2
 x0 r1 10
 x1 obj 0
 x2 obj -1
 x2 r0 1
 x2 r1 -5
RHS
 RHS r1 4
RANGES
 RNG r1 4
BOUNDS
 LO BND x0 0
 PL BND x0
 LO BND x1 0
 PL BND x1
 LO BND x2 -200
 PL BND x2
ENDATA
