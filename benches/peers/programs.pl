% The relations of ../workloads/prolog.rs, with the same order of clauses and goals.
% An argument that selects the clause comes first, where Prolog indexes it.

workload(tak, X, 3, Q, tako(X, 16, 8, Q)).
workload(quicksort, Size, 30, Q, sorto(Items, [], Q)) :-
    findall(Item, (between(1, Size, N), Item is N * N * 7919 mod 10007), Items).
workload(derivatives, Order, 300, Q,
    derivativeo(Order, over(times(exp(x), plus(x, num(1))), log(power(x, 2))), Q)).
workload(crypt, Times, Times, Q, crypto(Q)).
workload(queens, Size, 1, Q, queenso(Rows, [], Q)) :- Last is Size - 1, spano(0, Last, Rows).
workload(primes, Last, 10, Q, primeso(Last, Q)).

tako(X, Y, Z, Result) :- X =< Y, !, Result = Z.
tako(X, Y, Z, Result) :-
    X > Y,
    X1 is X - 1, tako(X1, Y, Z, A),
    Y1 is Y - 1, tako(Y1, Z, X, B),
    Z1 is Z - 1, tako(Z1, X, Y, C),
    tako(A, B, C, Result).

parto([], _, [], []).
parto([X|Xs], Pivot, Low, High) :-
    (   X =< Pivot
    ->  Low = [X|Rest], parto(Xs, Pivot, Rest, High)
    ;   High = [X|Rest], parto(Xs, Pivot, Low, Rest)
    ).

sorto([], After, After).
sorto([X|Xs], After, Sorted) :-
    parto(Xs, X, Low, High), sorto(High, After, Later), sorto(Low, [X|Later], Sorted).

slopeo(x, num(1)).
slopeo(num(_), num(0)).
slopeo(plus(U, V), plus(DU, DV)) :- slopeo(U, DU), slopeo(V, DV).
slopeo(minus(U, V), minus(DU, DV)) :- slopeo(U, DU), slopeo(V, DV).
slopeo(times(U, V), plus(times(DU, V), times(U, DV))) :- slopeo(U, DU), slopeo(V, DV).
slopeo(over(U, V), over(minus(times(DU, V), times(U, DV)), power(V, 2))) :-
    slopeo(U, DU), slopeo(V, DV).
slopeo(power(U, N), times(DU, times(num(N), power(U, M)))) :- M is N - 1, slopeo(U, DU).
slopeo(exp(U), times(exp(U), DU)) :- slopeo(U, DU).
slopeo(log(U), over(DU, U)) :- slopeo(U, DU).

derivativeo(0, Formula, Result) :- !, Result = Formula.
derivativeo(Order, Formula, Result) :-
    slopeo(Formula, Slope), Lower is Order - 1, derivativeo(Lower, Slope, Result).

oddo(1). oddo(3). oddo(5). oddo(7). oddo(9).
eveno(0). eveno(2). eveno(4). eveno(6). eveno(8).
leadingo(2). leadingo(4). leadingo(6). leadingo(8).

zeroso([]).
zeroso([0|Rest]) :- zeroso(Rest).

scaleo([], _, Carry, [Low, High]) :- Low is Carry rem 10, High is Carry // 10.
scaleo([Digit|Higher], By, Carry, [Low|Rest]) :-
    Total is Digit * By + Carry, Low is Total rem 10, Next is Total // 10,
    scaleo(Higher, By, Next, Rest).

addo([], Right, Carry, Sum) :- ( Carry =:= 0 -> Sum = Right ; addo([Carry], Right, 0, Sum) ).
addo([X|Xs], [], Carry, Sum) :- ( Carry =:= 0 -> Sum = [X|Xs] ; addo([X|Xs], [Carry], 0, Sum) ).
addo([X|Xs], [Y|Ys], Carry, [Low|Rest]) :-
    Total is X + Y + Carry, Low is Total rem 10, Next is Total // 10, addo(Xs, Ys, Next, Rest).

crypto(Digits) :-
    oddo(A), eveno(B), eveno(C), eveno(E),
    scaleo([C, B, A], E, 0, [I, H, G, F|X]),
    leadingo(F), oddo(G), eveno(H), eveno(I), zeroso(X),
    leadingo(D),
    scaleo([C, B, A], D, 0, [L, K, J|Y]),
    leadingo(J), oddo(K), eveno(L), zeroso(Y),
    addo([I, H, G, F], [0, L, K, J], 0, [P, O, N, M|Z]),
    oddo(M), oddo(N), eveno(O), eveno(P), zeroso(Z),
    Digits = [A, B, C, D, E].

picko([H|T], H, T).
picko([H|T], Item, [H|Kept]) :- picko(T, Item, Kept).

spareso([], _, _).
spareso([Other|Rest], Queen, Distance) :-
    Queen =\= Other + Distance, Queen =\= Other - Distance,
    Further is Distance + 1, spareso(Rest, Queen, Further).

queenso([], Board, Board).
queenso([H|T], Placed, Board) :-
    picko([H|T], Queen, Others), spareso(Placed, Queen, 1), queenso(Others, [Queen|Placed], Board).

spano(Low, High, Numbers) :-
    (   Low =< High
    ->  Numbers = [Low|Rest], Next is Low + 1, spano(Next, High, Rest)
    ;   Numbers = []
    ).

strikeo([], _, []).
strikeo([N|Ns], Prime, Kept) :-
    (   N rem Prime =:= 0
    ->  strikeo(Ns, Prime, Kept)
    ;   Kept = [N|Rest], strikeo(Ns, Prime, Rest)
    ).

sifto([], []).
sifto([Prime|Ns], [Prime|Rest]) :- strikeo(Ns, Prime, Kept), sifto(Kept, Rest).

primeso(Last, Primes) :- spano(2, Last, Numbers), sifto(Numbers, Primes).
