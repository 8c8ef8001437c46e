% The models of the examples queens, send_more and sudoku.

workload(queens, Size, 5, Q, queens(Size, Q)).
workload(send_more, Times, Times, Q, send_more(Q)).
workload(sudoku, Times, Times, Q, sudoku(Q)).

queens(Size, Queens) :- length(Queens, Size), within(Queens, 1, Size), peaceful(Queens), first_fail(Queens).

peaceful([]).
peaceful([Queen|Later]) :- spares(Later, Queen, 1), peaceful(Later).

spares([], _, _).
spares([Other|Rest], Queen, Distance) :-
    Queen #\= Other, Queen #\= Other - Distance, Queen #\= Other + Distance,
    Further is Distance + 1, spares(Rest, Queen, Further).

send_more(Letters) :-
    Letters = [S, E, N, D, M, O, R, Y],
    within(Letters, 0, 9), differ(Letters), S #\= 0, M #\= 0,
    1000*S + 100*E + 10*N + D + 1000*M + 100*O + 10*R + E #= 10000*M + 1000*O + 100*N + 10*E + Y,
    in_order(Letters).

sudoku(Grid) :-
    atom_codes('8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..', Clues),
    maplist(cell, Clues, Grid),
    findall(Places, unit(Places), Units),
    maplist(differ_at(Grid), Units),
    first_fail(Grid).

cell(Clue, Digit) :- ( Clue =:= 0'. -> within([Digit], 1, 9) ; Digit is Clue - 0'0 ).

unit(Places) :-
    member(Kind, [row, column, box]), between(0, 8, Number),
    findall(At, (between(0, 80, At), number_of(Kind, At, Number)), Places).

number_of(row, At, Number) :- Number =:= At // 9.
number_of(column, At, Number) :- Number =:= At mod 9.
number_of(box, At, Number) :- Number =:= At // 27 * 3 + At mod 9 // 3.

differ_at(Grid, Places) :- maplist(cell_at(Grid), Places, Cells), differ(Cells).
cell_at(Grid, At, Cell) :- nth0(At, Grid, Cell).
