=obj= 0
x0 -7
x1 0
x2 0
x3 -1
