=obj= 6
x0 -7
x1 2
x2 1
x3 0
