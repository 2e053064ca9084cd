=obj= 5
x0 -5
x1 -5
