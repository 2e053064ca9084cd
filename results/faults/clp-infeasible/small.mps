NAME small FREE
ROWS
 N          obj
 L r0
 L r1
 L r2
 L r3
 G r4
COLUMNS
 x0 r0 -1
 x0 r1 9
 x0 r3 1
 x1 r0 -1
 x1 r1 1
 x1 r2 1
 x2 r0 1
 x2 r3 -1
 x3 obj 2
 x3 r2 1
 x3 r4 1
 x4 obj -2
 x4 r2 -1
 x4 r4 -1
RHS
 RHS r0 -4
 RHS r1 13
 RHS r2 3
 RHS r3 1
RANGES
 RNG r2 1
BOUNDS
 LO BND x0 0
 PL BND x0
 LO BND x1 0
 PL BND x1
 LO BND x2 0
 PL BND x2
 LO BND x3 0
 PL BND x3
 LO BND x4 0
 PL BND x4
ENDATA
