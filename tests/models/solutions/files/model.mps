NAME mip FREE
ROWS
 N cost
 L status
 G b
 L slack
COLUMNS
 M1 'MARKER' 'INTORG'
 obj cost -5 status 2
 obj b 1 slack 1
 b cost 1 status 1
 b slack 1
 M2 'MARKER' 'INTEND'
 x[1,2] cost -1 status 3
 x[1,2] b 1
 7 cost 2 slack 1
 a_long_column_name cost -1 slack 1
RHS
 RHS status 5 b 1
 RHS slack 1000
BOUNDS
 UP BND obj 10
 UP BND b 1
 UP BND x[1,2] 10
 UP BND 7 10
 UP BND a_long_column_name 4
ENDATA
