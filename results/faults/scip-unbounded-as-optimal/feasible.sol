=obj= -1
x0 1
x1 6
x2 -6
x3 2
x4 0
x5 1
