=obj= 6
x0 1
x1 -60
x2 -6
x3 1
