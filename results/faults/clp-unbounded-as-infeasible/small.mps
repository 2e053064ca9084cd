NAME small FREE
ROWS
 N          obj
 L r0
COLUMNS
 x0 obj -1
 x1 r0 4
RHS
 RHS r0 -20
BOUNDS
 LO BND x0 -15
 PL BND x0
 FR BND x1
ENDATA
