-- in mD
NOECHO
PORO
6*0.2 /
PERMX
0 0.5 2*1 -- two rows
0.25 0/
